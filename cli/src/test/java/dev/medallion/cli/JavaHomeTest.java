package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JavaHomeTest {
    @TempDir
    Path folder;

    private Path java(String name, String version) throws IOException {
        Path home = folder.resolve(name);
        Files.createFile(
                Files.createDirectories(home.resolve("bin")).resolve("java"),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        Files.writeString(home.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
        return home;
    }

    private static String found(Path javaHome, Path onPath) throws IOException {
        var command = new ProcessBuilder(
                Call.CHECKOUT.resolve("cli/src/main/launcher/java-home").toString());
        command.environment()
                .putAll(Map.of("JAVA_HOME", javaHome.toString(), "PATH", onPath.resolve("bin") + ":/usr/bin:/bin"));
        return new String(command.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
    }

    @Test
    void aJavaThatSparkCannotRunOnIsPassedOver() throws IOException {
        Path fits = java("with space", "21.0.4");
        Path also = java("also", "17");

        assertThat(found(also, fits)).isEqualTo(also.toString());
        assertThat(found(java("new", "25.0.1"), fits)).isEqualTo(fits.toString());
        assertThat(found(java("old", "1.8.0_402"), fits)).isEqualTo(fits.toString());
    }
}
