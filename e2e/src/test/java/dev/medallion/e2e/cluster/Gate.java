package dev.medallion.e2e.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs inside Spark tasks, through SQL's {@code java_method}: marks its arrival, and waits until the gate is open. */
public final class Gate {
    private Gate() {}

    public static String pass(String gate, long row) throws IOException, InterruptedException {
        Path folder = Path.of("/pipeline/gates", gate);
        Files.writeString(folder.resolve("arrived-" + System.getenv("HOSTNAME")), "");
        while (!Files.exists(folder.resolve("open"))) {
            Thread.sleep(200);
        }
        return gate + row;
    }
}
