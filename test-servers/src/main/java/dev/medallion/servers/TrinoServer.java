package dev.medallion.servers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Trino from conda-forge, with the catalogs {@code delta} and {@code iceberg} on a metastore. */
public final class TrinoServer implements AutoCloseable {
    private static final Path HOME = Path.of(System.getProperty("user.home"), ".cache/medallion-test/trino-434");

    private final ServerProcess process = new ServerProcess("trino", Host.LOOPBACK);
    private final int port = Host.freePort();

    public TrinoServer(MetastoreServer metastore) throws IOException {
        Path server = HOME.resolve("opt/trino-server");
        if (Files.notExists(server)) {
            process.run(List.of(
                    "micromamba",
                    "create",
                    "-qy",
                    "-p",
                    HOME.toString(),
                    "-c",
                    "conda-forge",
                    "--no-deps",
                    "trino-server=434"));
        }
        Path plugins = Files.createDirectory(process.folder().resolve("plugin"));
        for (String plugin : List.of("delta-lake", "iceberg")) {
            Files.createSymbolicLink(plugins.resolve(plugin), server.resolve("plugin/" + plugin));
        }
        Path catalogs = Files.createDirectories(process.folder().resolve("etc/catalog"));
        String shared = "hive.metastore.uri=" + metastore.uri();
        Files.write(
                catalogs.resolve("delta.properties"),
                List.of("connector.name=delta_lake", shared, "delta.vacuum.min-retention=0s"));
        Files.write(
                catalogs.resolve("iceberg.properties"),
                List.of("connector.name=iceberg", shared, "iceberg.remove_orphan_files.min-retention=0s"));
        Files.write(
                process.folder().resolve("etc/config.properties"),
                List.of(
                        "node.environment=test",
                        "node.bind-ip=127.0.0.1",
                        "node.internal-address=127.0.0.1",
                        "http-server.http.port=" + port,
                        "discovery.uri=" + uri()));
        process.start(
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx2g",
                        "-XX:+UseG1GC",
                        "-XX:TieredStopAtLevel=1",
                        "-Djdk.attach.allowAttachSelf=true",
                        "-Dconfig=etc/config.properties",
                        "-cp",
                        server + "/lib/*",
                        "io.trino.server.TrinoServer"),
                "KILL",
                port);
        process.await(() -> process.log().contains("SERVER STARTED"));
    }

    private String uri() {
        return "http://127.0.0.1:" + port;
    }

    /** The rows, sorted, with their values between bars. */
    public List<String> rows(String sql) {
        String script =
                "import sys, trino; cursor = trino.dbapi.connect(sys.argv[1], user='test').cursor(); [print(*row, sep='|') for row in cursor.execute(sys.argv[2]).fetchall()]";
        return process.output(List.of(PythonEnvironment.with("trino").program("python"), "-c", script, uri(), sql))
                .lines()
                .sorted()
                .toList();
    }

    @Override
    public void close() {
        process.close();
    }
}
