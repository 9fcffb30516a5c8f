package dev.medallion.engine.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.TestLake;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class OpenLineageTest {
    private static final String PIPELINE = """
bronze: [{name: orders, source: {format: csv, path: in}, expect: [{name: positive, check: "int(amount) > 0"}]}]
silver: [{name: paid, sql: "SELECT int(amount) AS euros FROM bronze.orders", write: {mode: view}}]
gold:
  - {name: total, sql: "SELECT sum(euros) AS total FROM silver.paid", describe: {total: All of it}}
  - {name: broken, sql: "SELECT nothing FROM bronze.orders"}
""";

    @TempDir
    Path folder;

    @Test
    void aReceiverGetsEachTableAndOneThatIsDownFailsNothing() throws IOException {
        var events = new LinkedHashMap<String, JsonNode>();
        HttpServer receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        var calls = new AtomicInteger();
        receiver.createContext("/api/v1/lineage", exchange -> {
            try (exchange) {
                // As when the receiver has closed a connection that the sender kept.
                if (calls.incrementAndGet() % 4 == 0) {
                    return;
                }
                JsonNode event = ApiJson.MAPPER.readTree(exchange.getRequestBody());
                events.put(
                        event.path("eventType").asText() + " "
                                + event.at("/job/name").asText(),
                        event);
                exchange.sendResponseHeaders(
                        "Bearer key-Planted".equals(exchange.getRequestHeaders().getFirst("Authorization")) ? 201 : 401,
                        -1);
            }
        });
        receiver.start();
        TestLake lake = new TestLake(folder)
                .pipeline(PIPELINE)
                .file("in/1.csv", "amount", "5", "0")
                .environment(Map.of(
                        "OPENLINEAGE_URL",
                        "http://127.0.0.1:" + receiver.getAddress().getPort(),
                        "OPENLINEAGE_API_KEY",
                        "key-Planted"));
        try {
            lake.newRun().fails(Reason.INVALID_DEFINITION);
        } finally {
            receiver.stop(0);
        }

        assertThat(events.keySet()).hasSize(10).startsWith("START lake").endsWith("FAIL lake");
        JsonNode total = events.get("COMPLETE lake.gold.total");
        assertThat(total.at("/run/facets/parent/run/runId"))
                .isEqualTo(events.get("START lake").at("/run/runId"));
        assertThat(total.at("/inputs/0/name").asText())
                .isEqualTo(lake.path("lake/bronze/orders").toString());
        assertThat(total.at("/outputs/0/facets/schema/fields/0").toString()).contains("total", "bigint", "All of it");
        assertThat(total.at("/outputs/0/facets/columnLineage/fields/total/inputFields/0")
                        .toString())
                .contains("bronze/orders", "amount");
        assertThat(total.at("/outputs/0/outputFacets/outputStatistics/rowCount").asInt())
                .isOne();
        assertThat(events.get("COMPLETE lake.bronze.orders.expect")
                        .at("/inputs/0/inputFacets/dataQualityAssertions/assertions/0")
                        .toString())
                .contains("positive", "\"success\":false");
        assertThat(events.get("FAIL lake.gold.broken")
                        .at("/run/facets/errorMessage/message")
                        .asText())
                .contains("no column 'nothing'");

        lake.pipeline(PIPELINE.replace("nothing", "amount")).run();
        assertThat(lake.warnings())
                .anyMatch(line -> line.contains("OpenLineage events were not sent: the receiver does not answer"));
    }
}
