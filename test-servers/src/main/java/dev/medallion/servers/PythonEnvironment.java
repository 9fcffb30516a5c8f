package dev.medallion.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A virtual environment with packages from PyPI, which is made once and then kept in the user's cache. */
public record PythonEnvironment(Path folder) {
    public static synchronized PythonEnvironment with(String... requirements) {
        Path folder = Path.of(
                System.getProperty("user.home"),
                ".cache/medallion-test",
                Integer.toHexString(List.of(requirements).hashCode()));
        var environment = new PythonEnvironment(folder);
        if (Files.notExists(folder.resolve("complete"))) {
            try (var setUp = new ServerProcess("pip", Host.LOOPBACK)) {
                setUp.run(List.of("python3", "-m", "venv", "--clear", folder.toString()));
                // Wheels only, since a package's build script may fetch from anywhere.
                setUp.run(Stream.concat(
                                Stream.of(environment.program("pip"), "install", "--quiet", "--only-binary", ":all:"),
                                Stream.of(requirements))
                        .toList());
                Files.createFile(folder.resolve("complete"));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return environment;
    }

    public String program(String name) {
        return folder.resolve("bin").resolve(name).toString();
    }
}
