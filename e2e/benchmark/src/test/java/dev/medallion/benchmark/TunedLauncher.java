package dev.medallion.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.spi.ToolProvider;
import org.apache.commons.io.file.PathUtils;

/**
 * A copy of Medallion's launcher that starts {@link Tuned}. So the job has the same JVM options and jars, and makes its
 * class archive in the same way.
 */
final class TunedLauncher {
    private static final Path ORIGINAL = Path.of("cli/target/launcher");
    private static final String JAR = "hand-written.jar";

    private TunedLauncher() {}

    /** Lays the launcher out in the folder, and returns its script. */
    static Path install(Path folder) throws IOException {
        Path lib = folder.resolve("lib");
        PathUtils.copyDirectory(ORIGINAL.resolve("lib"), lib);
        // The JVM makes no class archive from a class path with folders.
        int status = ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "cf",
                        lib.resolve(JAR).toString(),
                        "-C",
                        "e2e/benchmark/target/test-classes",
                        ".");
        Scores.requireEqual("The exit status of jar, and 0,", status, 0);
        Files.writeString(lib.resolve("classpath"), JAR + "\n", StandardOpenOption.APPEND);
        // With a second file, so that the archive has the classes of a MERGE too.
        new ShopData(lib.resolve("cds-training/landing"), 1000).write().writeMore();

        String script = Files.readString(ORIGINAL.resolve("bin/medallion"));
        script = replace(script, "dev.medallion.cli.Medallion", Tuned.class.getName());
        script = replace(
                script, "\"$work/cds-training/pipeline.yaml\"", "\"$work/cds-training/landing\" \"$work/lake\"");
        Path launcher = Files.createDirectory(folder.resolve("bin")).resolve("tuned");
        Files.writeString(launcher, script);
        return Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwx------"));
    }

    private static String replace(String script, String old, String replacement) {
        if (!script.contains(old)) {
            throw new IllegalStateException("The launcher no longer holds " + old + "; adapt TunedLauncher to it");
        }
        return script.replace(old, replacement);
    }
}
