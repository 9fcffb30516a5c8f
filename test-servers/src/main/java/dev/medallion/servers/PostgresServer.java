package dev.medallion.servers;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Debian's PostgreSQL, or the one on the PATH, with one user who needs a password. */
public final class PostgresServer implements AutoCloseable {
    public static final String USER = "shop";
    public static final String PASSWORD = "pg-Planted-52af";
    private static final Path DEBIAN = Path.of("/usr/lib/postgresql");
    private static @Nullable PostgresServer shared;

    private final Host host;
    private final ServerProcess process;
    private final int port = Host.freePort();

    public PostgresServer(Host host) {
        this.host = host;
        process = new ServerProcess("postgres", host);
        try {
            Files.setPosixFilePermissions(process.folder(), PosixFilePermissions.fromString("rwxrwxrwx"));
            Path password = Files.writeString(process.folder().resolve("password"), PASSWORD);
            process.run(unprivileged(
                    "initdb",
                    "-D",
                    "data",
                    "-U",
                    USER,
                    "--pwfile=" + password,
                    "--auth-host=scram-sha-256",
                    "--auth-local=trust",
                    "--no-sync",
                    "-E",
                    "UTF8",
                    "--locale=C"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String hosts = process.folder().resolve("hosts.conf").toString();
        process.run(List.of(
                "bash", "-c", "printf 'local all all trust\\nhost all all all scram-sha-256\\n' >\"$0\"", hosts));
        process.start(
                unprivileged(
                        "postgres",
                        "-D",
                        "data",
                        "-h",
                        host.address(),
                        "-p",
                        String.valueOf(port),
                        "-k",
                        process.folder().toString(),
                        "-F",
                        "-c",
                        "wal_level=logical",
                        "-c",
                        "hba_file=" + hosts),
                "QUIT",
                port);
        process.await(() -> process.log().contains("ready to accept connections"));
    }

    /** The server on loopback that the tests of this JVM share. */
    public static synchronized PostgresServer shared() {
        if (shared == null) {
            shared = new PostgresServer(Host.LOOPBACK);
        }
        return shared;
    }

    /** Creates a database. */
    public Database database(String name) {
        new Database("postgres").sql("CREATE DATABASE " + name);
        return new Database(name);
    }

    /** A database, as its owner uses it through psql. */
    public final class Database {
        private final String name;

        private Database(String name) {
            this.name = name;
        }

        public int port() {
            return port;
        }

        public String url() {
            return "jdbc:postgresql://" + host.address() + ":" + port + "/" + name;
        }

        /** Runs statements, and returns the rows with their values between bars. */
        public List<String> sql(String statements) {
            return process.output(List.of(
                            program("psql"),
                            "-XAtq",
                            "-v",
                            "ON_ERROR_STOP=1",
                            "-h",
                            process.folder().toString(),
                            "-p",
                            String.valueOf(port),
                            "-U",
                            USER,
                            "-d",
                            name,
                            "-c",
                            statements))
                    .lines()
                    .toList();
        }
    }

    // PostgreSQL refuses to run as root.
    private static List<String> unprivileged(String name, String... arguments) {
        Stream<String> asNobody = Stream.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups")
                .filter(any -> "root".equals(System.getProperty("user.name")));
        return Stream.concat(asNobody, Stream.concat(Stream.of(program(name)), Stream.of(arguments)))
                .toList();
    }

    private static String program(String name) {
        return Stream.of(requireNonNullElse(DEBIAN.toFile().listFiles(), new File[0]))
                .map(version -> new File(version, "bin/" + name))
                .filter(File::exists)
                .map(File::getPath)
                .max(Comparator.naturalOrder())
                .orElse(name);
    }

    @Override
    public void close() {
        process.close();
    }
}
