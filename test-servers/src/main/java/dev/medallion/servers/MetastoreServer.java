package dev.medallion.servers;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.metastore.HiveMetaStore;
import org.apache.hadoop.hive.metastore.IHMSHandler;
import org.apache.hadoop.hive.metastore.RetryingHMSHandler;
import org.apache.hadoop.hive.metastore.TSetIpAddressProcessor;
import org.apache.hadoop.hive.metastore.txn.TxnDbUtil;
import org.apache.thrift.server.TThreadPoolServer;
import org.apache.thrift.transport.TServerSocket;

/** Hive's metastore, with its tables in Derby. */
public final class MetastoreServer implements AutoCloseable {
    private final ServerProcess process = new ServerProcess("metastore", Host.LOOPBACK);
    private final int port = Host.freePort();

    public MetastoreServer() {
        start(true);
    }

    /** @param isStrict whether it refuses a column that changes its type or its place, as it does by default */
    public void start(boolean isStrict) {
        process.start(
                JavaServer.command("metastore", Main.class.getName(), String.valueOf(port), String.valueOf(isStrict)),
                "TERM",
                port);
    }

    /** It keeps its tables for the next start. */
    public void stop() {
        process.stop();
    }

    public String uri() {
        return "thrift://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        process.close();
    }

    /** Hive's own main class would listen on every address. */
    public static final class Main {
        private Main() {}

        public static void main(String[] arguments) throws Exception {
            Map.of(
                            "hive.metastore.disallow.incompatible.col.type.changes",
                            arguments[1],
                            "datanucleus.schema.autoCreateAll",
                            "true",
                            "hive.metastore.schema.verification",
                            "false",
                            "hive.metastore.warehouse.dir",
                            Path.of("warehouse").toUri().toString())
                    .forEach(System::setProperty);
            var settings = new HiveConf();
            // The tables of locks, which Iceberg's commits take.
            if (Files.notExists(Path.of("metastore_db"))) {
                TxnDbUtil.prepDb(settings);
            }
            IHMSHandler handler =
                    RetryingHMSHandler.getProxy(settings, new HiveMetaStore.HMSHandler("test", settings, false), false);
            var socket = new TServerSocket(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(arguments[0])));
            new TThreadPoolServer(new TThreadPoolServer.Args(socket).processor(new TSetIpAddressProcessor<>(handler)))
                    .serve();
        }
    }
}
