package dev.medallion.engine;

import java.nio.file.Files;
import java.nio.file.Path;

/** Public data sets, which are not part of the project. */
public final class SharedData {
    private SharedData() {}

    /** If the data set is absent, skips the calling test and says so. */
    public static Path folder(String name) {
        Path beside = Path.of(System.getProperty("medallion.checkout", "."), "..", "shared", "data");
        Path folder = Path.of(System.getProperty("medallion.sharedData", beside.toString()), name)
                .toAbsolutePath()
                .normalize();
        if (!Files.isDirectory(folder)) {
            String reason = "there is no " + folder
                    + "; CONTRIBUTING.md says where to get it, and -Dmedallion.sharedData names another place";

            System.out.println("NOT RUN: " + reason);
            org.junit.jupiter.api.Assumptions.abort(reason);
        }
        return folder;
    }
}
