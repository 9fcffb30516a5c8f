package dev.medallion.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server's process and its folder, which both go on closing or when this JVM ends. */
public final class ServerProcess implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    // The shell waits for its input to close, which happens even when this JVM is killed.
    private static final String WATCH =
            "exec 3<&0; \"$@\" & server=$!; { read -r <&3; kill -$0 $server; } & wait $server";

    private final Host host;
    private final Path folder;
    private final Path log;
    private @Nullable Process process;

    public ServerProcess(String name, Host host) {
        this.host = host;
        try {
            folder = Files.createTempDirectory("medallion-" + name + "-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        log = folder.resolve("log");
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    public Path folder() {
        return folder;
    }

    /** Runs a command on the server's host to its end, which must be a good one. */
    public void run(List<String> command) {
        Process step = spawn(command);
        if (step.onExit().join().exitValue() != 0) {
            throw new IllegalStateException(command + " failed:\n" + log());
        }
    }

    /**
     * Starts the server and waits until it listens.
     *
     * @param stopSignal the signal that ends it with all its children, such as KILL
     */
    public synchronized void start(List<String> command, String stopSignal, int port) {
        process = spawn(Stream.concat(Stream.of("bash", "-c", WATCH, stopSignal), command.stream())
                .toList());

        List<String> probe =
                List.of("bash", "-c", "exec 2>/dev/null 3<>/dev/tcp/$0/$1", host.address(), String.valueOf(port));
        await(() -> spawn(probe).onExit().join().exitValue() == 0);
    }

    /** Waits for the started server to be ready. */
    public synchronized void await(BooleanSupplier ready) {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (!ready.getAsBoolean()) {
            if (process == null || !process.isAlive() || Instant.now().isAfter(deadline)) {
                throw new IllegalStateException("The server did not start:\n" + log());
            }
            LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
        }
    }

    /** Runs a command on this machine, and returns what it printed. */
    public String output(List<String> command) {
        try {
            Process step = new ProcessBuilder(command).redirectErrorStream(true).start();
            String printed = new String(step.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (step.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(command + " failed:\n" + printed);
            }
            return printed;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends the process and keeps the folder, so that the server can start again. */
    public synchronized void stop() {
        if (process != null) {
            try {
                process.getOutputStream().close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            process.onExit().join();
            process = null;
        }
    }

    public String log() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Process spawn(List<String> command) {
        try {
            return new ProcessBuilder(host.command(command))
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public synchronized void close() {
        stop();
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
