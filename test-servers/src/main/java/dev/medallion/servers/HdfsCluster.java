package dev.medallion.servers;

import java.nio.file.Files;
import java.nio.file.Path;

/** Hadoop's mini cluster on loopback: a name node and one data node. */
public final class HdfsCluster implements AutoCloseable {
    private final ServerProcess process = new ServerProcess("hdfs", Host.LOOPBACK);
    private final int port = Host.freePort();

    public HdfsCluster() {
        Path ready = process.folder().resolve("ready.json");
        process.start(
                JavaServer.command(
                        "hdfs",
                        "org.apache.hadoop.test.MiniDFSClusterManager",
                        "-format",
                        "-nnport",
                        String.valueOf(port),
                        "-writeDetails",
                        ready.toString(),
                        "-D",
                        "hdfs.minidfs.basedir=" + process.folder().resolve("data")),
                "KILL",
                port);
        process.await(() -> Files.exists(ready));
    }

    public String uri() {
        return "hdfs://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        process.close();
    }
}
