package dev.medallion.servers;

import java.io.IOException;
import java.nio.file.Files;
import java.util.function.BooleanSupplier;

/** Kafka Connect with Debezium's connector, which sends a database's changes to the topics {@code <database>.public.<table>}. */
public final class Debezium implements AutoCloseable {
    private final ServerProcess process = new ServerProcess("debezium", Host.LOOPBACK);

    public Debezium(KafkaBroker broker, int databasePort, String database) throws IOException {
        int port = Host.freePort();
        Files.writeString(process.folder().resolve("worker.properties"), """
bootstrap.servers=%s
listeners=http://127.0.0.1:%d
offset.storage.file.filename=offsets
plugin.discovery=service_load
key.converter=org.apache.kafka.connect.json.JsonConverter
value.converter=org.apache.kafka.connect.json.JsonConverter
key.converter.schemas.enable=false
value.converter.schemas.enable=false
""".formatted(broker.address(), port));
        Files.writeString(process.folder().resolve("connector.properties"), """
name=changes
connector.class=io.debezium.connector.postgresql.PostgresConnector
plugin.name=pgoutput
decimal.handling.mode=string
database.hostname=127.0.0.1
database.port=%d
database.user=%s
database.password=%s
database.dbname=%4$s
topic.prefix=%4$s
""".formatted(
                        databasePort, PostgresServer.USER, PostgresServer.PASSWORD, database));
        process.start(
                JavaServer.command(
                        "debezium",
                        "org.apache.kafka.connect.cli.ConnectStandalone",
                        "worker.properties",
                        "connector.properties"),
                "KILL",
                port);
    }

    public void await(BooleanSupplier isSent) {
        process.await(isSent);
    }

    @Override
    public void close() {
        process.close();
    }
}
