package dev.medallion.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Page;
import dev.medallion.servers.Debezium;
import dev.medallion.servers.KafkaBroker;
import dev.medallion.servers.PostgresServer;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.S3Server;
import dev.medallion.servers.Topic;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples of the manual's pages that need no cluster. A page's first YAML block is the spec in pipeline.yaml. */
@Tag("heavy")
class LaptopPagesIT {
    @TempDir
    Path folder;

    private final Map<String, String> environment =
            new HashMap<>(Map.of("PATH", Command.CHECKOUT + ":" + System.getenv("PATH")));

    private Command shell(String command) {
        return Command.run(
                environment, "", List.of("bash", "-c", "exec 2>&1; cd \"$0\"; " + command, folder.toString()));
    }

    private void check(Page page) throws IOException {
        String spec = page.block("yaml");
        Files.writeString(
                folder.resolve("pipeline.yaml"),
                """
                apiVersion: medallion.dev/v1alpha1
                kind: MedallionPipeline
                metadata: {name: shop}
                spec:
                """ + ((spec.contains("lake:") ? "" : "lake: {path: lake}\n") + spec).indent(2));
        page.check(this::shell);
    }

    private void copyShop() {
        shell("mkdir -p samples/shop; cp -r '%s'/samples/shop/{data,pipeline.yaml} samples/shop"
                .formatted(Command.CHECKOUT));
    }

    private static Map<String, String> broker() {
        return Map.of("broker:9092", KafkaBroker.shared().address());
    }

    @ParameterizedTest
    @ValueSource(strings = {"files.md", "quality.md", "iceberg.md"})
    void withoutAServer(String page) throws IOException {
        check(new Page(page));
    }

    @Test
    void readersOfTheShop() throws IOException {
        copyShop();
        List<JsonNode> events = new CopyOnWriteArrayList<>();
        HttpServer receiver = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        receiver.createContext("/", request -> {
            events.add(new ObjectMapper().readTree(request.getRequestBody()));
            request.sendResponseHeaders(201, -1);
            request.close();
        });
        receiver.start();
        var lineage = new Page(
                "openlineage.md",
                Map.of("localhost:5000", "127.0.0.1:" + receiver.getAddress().getPort()));
        try {
            lineage.check(this::shell);
        } finally {
            receiver.stop(0);
        }
        assertThat(events)
                .map(event -> "%-8s  %s"
                        .formatted(
                                event.at("/eventType").asText(),
                                event.at("/job/name").asText()))
                .containsSubsequence(lineage.block("text")
                        .lines()
                        .filter(line -> !line.equals("..."))
                        .toList());

        check(new Page("external.md"));
        String python =
                PythonEnvironment.with("deltalake==1.7.0", "pandas", "pyarrow").program("python");
        new Page("reading-gold.md", Map.of("python3", python)).check(this::shell);
    }

    @Test
    void objectStorage() throws IOException {
        environment.putAll(S3Server.shared().environment());
        check(new Page("object-storage.md", Map.of("my-bucket", "lake")));
    }

    @Test
    void databases() throws IOException {
        PostgresServer.Database shop = PostgresServer.shared().database("shop");
        shop.sql("CREATE TABLE customers AS SELECT id, now() AS updated_at FROM generate_series(1, 1000) id");
        environment.put("DB_PASSWORD", PostgresServer.PASSWORD);
        check(new Page("databases.md", Map.of("jdbc:postgresql://db/shop", shop.url())));
    }

    @Test
    void kafka() throws IOException {
        KafkaBroker.shared()
                .topic("orders", 1)
                .send(0, "{\"order_id\": 1, \"amount\": 9.5}", "oops", "{\"order_id\": 2, \"amount\": 20}");
        check(new Page("kafka.md", broker()));
    }

    @Test
    void continuous() throws IOException {
        KafkaBroker.shared().topic("clicks", 1).send(0, """
                {"id": "a", "page": "home", "at": "2026-03-01 09:00:05"}
                {"id": "a", "page": "home", "at": "2026-03-01 09:00:05"}
                {"id": "b", "page": "home", "at": "2026-03-01 09:00:40"}
                {"id": "c", "page": "cart", "at": "2026-03-01 09:01:10"}
                """.split("\n"));
        check(new Page("continuous.md", broker()));
    }

    @Test
    void debezium() throws IOException {
        Topic topic = KafkaBroker.shared().topic("crm.public.customers", 1);
        PostgresServer.Database crm = PostgresServer.shared().database("crm");
        crm.sql(
                "CREATE TABLE customers (id int PRIMARY KEY, city text, credit numeric(10,2)); INSERT INTO customers VALUES (1, 'Oslo', 1), (2, 'Rome', 2)");
        try (var debezium = new Debezium(KafkaBroker.shared(), crm.port(), "crm")) {
            debezium.await(() -> topic.messages().size() == 2);
            crm.sql("UPDATE customers SET city = 'Kyiv' WHERE id = 1; DELETE FROM customers WHERE id = 2");
            debezium.await(() -> topic.messages().size() == 5);
        }
        check(new Page("debezium.md", broker()));
    }
}
