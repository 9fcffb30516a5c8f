package dev.medallion.engine.connector.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.TestLake;
import dev.medallion.servers.Host;
import dev.medallion.servers.KafkaBroker;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.ServerProcess;
import dev.medallion.servers.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Confluent's Python client writes the messages. The registry only keeps what that client posts. */
@Tag("slow")
class SchemaRegistryTest {
    private final List<ObjectNode> schemas = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private void serve(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        JsonNode answer = null;
        if (exchange.getRequestMethod().equals("POST")) {
            ObjectNode posted = (ObjectNode) ApiJson.MAPPER.readTree(exchange.getRequestBody());
            if (!schemas.contains(posted)) {
                schemas.add(posted);
            }
            answer = posted.deepCopy().put("id", schemas.indexOf(posted) + 1).put("version", 1);
        } else if (path.matches("/schemas/ids/\\d") && path.charAt(path.length() - 1) - '0' <= schemas.size()) {
            answer = schemas.get(path.charAt(path.length() - 1) - '1');
        }
        String login = "Basic "
                + Base64.getEncoder().encodeToString("reader:registry-Planted".getBytes(StandardCharsets.UTF_8));
        try (exchange) {
            exchange.sendResponseHeaders(
                    !login.equals(exchange.getRequestHeaders().getFirst("Authorization"))
                            ? 401
                            : answer == null ? 404 : 200,
                    0);
            exchange.getResponseBody().write(ApiJson.MAPPER.writeValueAsBytes(answer));
        }
    }

    @Test
    void avroAndProtobufAreReadThroughChangesOfTheirSchemas() throws IOException {
        KafkaBroker broker = KafkaBroker.shared();
        Topic avro = broker.topic("avro", 1);
        broker.topic("protobuf", 1);
        String python =
                PythonEnvironment.with("confluent-kafka[avro,protobuf]==2.12.2").program("python");
        HttpServer registry = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        registry.createContext("/", this::serve);
        registry.start();
        String url = "http://127.0.0.1:" + registry.getAddress().getPort();
        String pipeline = """
bronze:
  - {name: avro, source: {format: kafka, options: {subscribe: avro, markTombstones: true, %1$s}}}
  - {name: protobuf, source: {format: kafka, options: {subscribe: protobuf, %1$s}}}
silver:
  - {name: orders, from: bronze.avro, write: {mode: merge, keys: [id], sequenceBy: [_kafka_offset], deleteWhen: _kafka_tombstone}}
""".formatted("kafka.bootstrap.servers: '" + broker.address()
                + "', valueFormat: registry, schema.registry.url: '" + url
                + "', basic.auth.credential: '${env:LOGIN}'");
        TestLake lake = new TestLake(folder).pipeline(pipeline);
        try (var producer = new ServerProcess("producer", Host.LOOPBACK)) {
            for (String round : List.of("1", "2", "3")) {
                producer.run(List.of(
                        python,
                        Path.of("src/test/python/produce_with_registry.py")
                                .toAbsolutePath()
                                .toString(),
                        broker.address(),
                        url,
                        round));
                lake.environment("LOGIN", "reader:registry-Planted").run();
            }

            assertThat(lake.rows("SELECT id, price, at, note FROM silver.orders"))
                    .containsExactly("2|9.90|2026-03-01T12:00:00Z|null", "5000000000|null|null|é");
            assertThat(lake.rows("SELECT id, at FROM bronze.protobuf"))
                    .containsExactly("0|null", "7|2026-03-01T12:00:00Z");
            assertThat(lake.rows("SELECT _record FROM quarantine.bronze_avro"))
                    .hasSize(3)
                    .contains("base64:e30=");
            assertThat(lake.rows("SELECT _record FROM quarantine.bronze_protobuf"))
                    .hasSize(2);

            avro.send(0, null, new byte[] {0, 0, 0, 0, 9, 2});
            assertThat(lake.newRun().fails(Reason.INVALID_INPUT).message())
                    .contains("has no schema 9, which kafka:avro/0/000000000000007 names");
            assertThat(lake.pipeline(pipeline.replace("subscribe: avro,", "subscribe: avro, failOnDataLoss: false,"))
                            .run()
                            .table("bronze.avro")
                            .rowsQuarantined())
                    .isOne();
            avro.send(0, "{}");
            assertThat(lake.environment("LOGIN", "reader:wrong")
                            .newRun()
                            .fails(Reason.ACCESS_DENIED)
                            .message())
                    .contains("denies access");
        } finally {
            registry.stop(0);
        }
        assertThat(lake.newRun().fails(Reason.UNREACHABLE).message())
                .contains("the schema registry at " + url + " does not answer");
    }
}
