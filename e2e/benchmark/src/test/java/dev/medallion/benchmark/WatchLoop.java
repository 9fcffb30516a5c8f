package dev.medallion.benchmark;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.io.file.PathUtils;

/** From saving an edit of the shop sample under {@code run --watch} until its result is shown, against a cold run. */
record WatchLoop(Path scratch, Scores scores) {
    private static final int EDITS = 5;

    void run() throws IOException {
        var sides = new Contenders(scratch);
        sides.install(Shop.PIPELINE);
        Path project = sides.folder("shop");
        PathUtils.copyDirectory(Path.of("samples/shop/data"), project.resolve("data"));
        String original = Files.readString(Path.of("samples/shop/pipeline.yaml"));
        Path pipeline = Files.writeString(project.resolve("pipeline.yaml"), original);
        double cold =
                sides.command("run", pipeline, "--lake", sides.folder("cold")).seconds();

        Process watching = Contenders.withHeap(new ProcessBuilder("./medallion", "run", pipeline.toString(), "--watch"))
                .redirectErrorStream(true)
                .start();
        try (BufferedReader lines = watching.inputReader()) {
            awaitRun(lines);
            double[] seconds = new double[EDITS];
            for (int i = 0; i < EDITS; i++) {
                long start = System.nanoTime();
                Files.writeString(pipeline, original.replace("LIMIT 10", "LIMIT " + (11 + i)));
                Scores.requireEqual(
                        "Whether the edited table was written, and true,",
                        awaitRun(lines).contains("wrote " + (11 + i) + " rows"),
                        true);
                seconds[i] = (System.nanoTime() - start) / 1e9;
            }
            System.out.println("  Edits: " + Arrays.toString(seconds));
            Arrays.sort(seconds);
            scores.ratio("An edit under --watch / a cold run", seconds[EDITS / 2], cold, 0.1);
        } finally {
            watching.destroy();
        }
    }

    private static String awaitRun(BufferedReader lines) throws IOException {
        var shown = new StringBuilder();
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            if (line.startsWith("Watching")) {
                return shown.toString();
            }
            shown.append(line).append('\n');
        }
        throw new IllegalStateException("The command ended:\n" + shown);
    }
}
