package dev.medallion.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A program that has been run, from the root of the checkout, to its end. */
public record Command(List<String> line, int exitCode, String out, String err) {
    public static final Path CHECKOUT = Path.of(System.getProperty("medallion.checkout"));

    public static Command run(String... line) {
        return run(Map.of(), "", List.of(line));
    }

    public static Command run(Map<String, String> environment, String input, List<String> line) {
        try {
            Path in = Files.writeString(Files.createTempFile("command", ".in"), input);
            Path out = Files.createTempFile("command", ".out");
            Path err = Files.createTempFile("command", ".err");
            try {
                ProcessBuilder builder = new ProcessBuilder(line).directory(CHECKOUT.toFile());
                builder.environment().putAll(environment);
                builder.redirectInput(in.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
                return new Command(line, builder.start().waitFor(), Files.readString(out), Files.readString(err));
            } finally {
                for (Path file : List.of(in, out, err)) {
                    Files.delete(file);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    /** Asserts that it succeeded, and gives its standard output. */
    public String succeed() {
        assertThat(exitCode).as("%s%n%s%s", line, out, err).isZero();
        return out.strip();
    }

    /** Asserts that it failed, and gives its standard error. */
    public String fail() {
        assertThat(exitCode).as("%s%n%s%s", line, out, err).isNotZero();
        return err;
    }
}
