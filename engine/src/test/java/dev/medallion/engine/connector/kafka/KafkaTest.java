package dev.medallion.engine.connector.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.CrashingFileSystem;
import dev.medallion.engine.TestLake;
import dev.medallion.servers.Host;
import dev.medallion.servers.KafkaBroker;
import dev.medallion.servers.Topic;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class KafkaTest {
    private static final KafkaBroker BROKER = KafkaBroker.shared();

    @TempDir
    Path folder;

    private TestLake lake(String topic, String options) {
        return new TestLake(folder)
                .pipeline("bronze: [{name: t, source: {format: kafka, schema: id int, options: {subscribe: %s, %s}}}]"
                        .formatted(topic, options));
    }

    private static String open() {
        return "kafka.bootstrap.servers: '" + BROKER.address() + "'";
    }

    @Test
    void eachMessageIsReadOnceWithItsPlaceAndBadOnesAreQuarantined() {
        Topic topic = BROKER.topic("once", 2);
        TestLake lake = lake("once", open());
        lake.run();
        topic.send(1, "k", "{\"id\": 1}".getBytes(StandardCharsets.UTF_8))
                .send(0, "{\"id\": 2}", "{broken", "{\"id\": \"x\"}")
                .send(1, null, new byte[] {-1});
        assertThat(lake.run().table("bronze.t").rowsQuarantined()).isEqualTo(3);
        topic.sendInTransaction("{\"id\": -1}", false)
                .sendInTransaction("{\"id\": 3}", true)
                .growTo(3)
                .send(2, "{\"id\": 4}");
        lake.run();
        assertThat(lake.rows("SELECT id, _kafka_key, _kafka_topic, _kafka_partition, _kafka_offset FROM bronze.t"))
                .containsExactly("1|k|once|1|0", "2|null|once|0|0", "3|null|once|0|5", "4|null|once|2|0");
        assertThat(lake.rows("SELECT _record, _source_file FROM quarantine.bronze_t"))
                .containsExactly(
                        "base64:/w==|kafka:once/1/000000000000001",
                        "{\"id\": \"x\"}|kafka:once/0/000000000000002",
                        "{broken|kafka:once/0/000000000000001");
        assertThat(lake.run().strategy("bronze.t")).isEqualTo(TableStatus.Strategy.UNCHANGED);
    }

    @Test
    void bytesThatAreNotTextAreKeptAsBase64() {
        byte[] value = new byte[90];
        Arrays.fill(value, (byte) -1);
        BROKER.topic("binary", 1).send(0, "clé", value);
        var lake = new TestLake(folder)
                .pipeline("bronze: [{name: t, source: {format: kafka, options: {subscribe: binary, " + open() + "}}}]");
        lake.run();
        assertThat(lake.rows("SELECT _kafka_key, value FROM bronze.t"))
                .containsExactly("clé|base64:" + "/".repeat(120));
    }

    @Test
    void offsetsLostToRetentionAreAnErrorUntilTheUserAcceptsIt() {
        Topic topic = BROKER.topic("gaps", 1).send(0, "{\"id\": 1}");
        TestLake lake = lake("gaps", open());
        lake.run();
        topic.send(0, "{\"id\": 2}", "{\"id\": 3}").deleteBefore(0, 2);
        assertThat(lake.newRun().fails(Reason.INVALID_INPUT).message())
                .contains("topic gaps, partition 0: offsets 1 to 1 were deleted", "failOnDataLoss");
        lake("gaps", open() + ", failOnDataLoss: false").run();
        assertThat(lake.rows("SELECT id FROM bronze.t")).containsExactly("1", "3");
        topic.recreate().send(0, "{}", "{}", "{}", "{}");
        assertThat(lake.newRun().fails(Reason.INVALID_INPUT).message()).contains("dropped and recreated");
    }

    @Test
    void eachFailureHasItsReasonAndNamesTheBroker() {
        BROKER.topic("guarded", 1);
        assertThat(lake("guardet", open()).newRun().fails(Reason.INVALID_INPUT).message())
                .endsWith("has no topic 'guardet'; did you mean 'guarded'?");
        String login = "kafka.bootstrap.servers: '" + BROKER.passwordAddress()
                + "', kafka.security.protocol: SASL_PLAINTEXT, kafka.sasl.mechanism: PLAIN,"
                + " kafka.sasl.jaas.config: 'org.apache.kafka.common.security.plain.PlainLoginModule required username=\"reader\" password=\"${env:PASSWORD}\";'";
        assertThat(lake("guarded", login)
                        .environment("PASSWORD", "wrong")
                        .newRun()
                        .fails(Reason.ACCESS_DENIED)
                        .message())
                .contains("refused the login");
        String away = "127.0.0.1:" + Host.freePort();
        assertThat(lake("guarded", "kafka.request.timeout.ms: 500, kafka.bootstrap.servers: '" + away + "'")
                        .newRun()
                        .fails(Reason.UNREACHABLE)
                        .message())
                .startsWith("bronze.t: Kafka at " + away + " does not answer");
    }

    @Test
    void aContinuousRunWorksOffItsBacklogRestsAndSharesProgressWithTriggeredOnes() {
        Topic topic = BROKER.topic("modes", 1);
        String pipeline = """
                mode: %s
                batchInterval: 0s
                bronze: [{name: t, source: {format: kafka, schema: id int, options: {subscribe: modes, maxOffsetsPerTrigger: 2, %s}}}]
                gold: [{name: total, sql: "SELECT count(*) AS n, count(DISTINCT id) AS ids, current_timestamp() AS at FROM bronze.t"}]
                """;
        topic.sendNumbered(0, 3, Duration.ZERO);
        var lake = new TestLake(folder).pipeline(pipeline.formatted("Triggered", open()));
        assertThat(lake.run().table("bronze.t").rowsRead()).isEqualTo(3);

        topic.sendNumbered(3, 3, Duration.ZERO);
        var reports = new ArrayList<String>();
        TestLake.Ran ran = lake.pipeline(pipeline.formatted("Continuous", open()))
                .newRun()
                .start((streamingProgress, stop) -> {
                    reports.add(streamingProgress.lastBatch().number() + " read "
                            + streamingProgress.lastBatch().rowsRead() + " left " + streamingProgress.backlog()
                            + (streamingProgress.idle() ? " idle" : ""));
                    if (reports.size() == 3) {
                        stop.ask();
                    }
                });
        assertThat(ran.report().failure()).isNull();
        assertThat(reports).containsExactly("1 read 2 left 1", "2 read 1 left 0", "2 read 1 left 0 idle");
        assertThat(ran.table("bronze.t").rowsWritten()).isEqualTo(3);

        assertThat(lake.pipeline(pipeline.formatted("Triggered", open())).run().strategy("bronze.t"))
                .isEqualTo(TableStatus.Strategy.UNCHANGED);
        assertThat(lake.rows("SELECT n, ids FROM gold.total")).containsExactly("6|6");
    }

    @Test
    void overTlsATombstoneDeletesAndAnExportSendsEachChangeAlsoAfterACrash() {
        Topic source = BROKER.topic("changes", 1);
        Topic target = BROKER.topic("exported", 1);
        String tls = "kafka.bootstrap.servers: '" + BROKER.tlsAddress() + "', kafka.security.protocol: SSL";
        String trusted = tls + ", kafka.ssl.truststore.type: PEM, kafka.ssl.truststore.certificates: '${env:CA}'";
        String pipeline = """
bronze:
  - name: t
    source: {format: kafka, schema: "id int, v string", options: {subscribe: changes, markTombstones: true, %1$s}}
silver:
  - name: t
    sql: SELECT id, v, _kafka_offset, _kafka_tombstone FROM bronze.t
    write: {mode: merge, keys: [id], sequenceBy: [_kafka_offset], deleteWhen: _kafka_tombstone, omit: [_kafka_offset, _kafka_tombstone]}
    export: [{format: kafka, mode: append, options: {topic: exported, %1$s}}]
""";
        TestLake lake =
                new TestLake(folder).at("crash:" + folder.resolve("lake")).environment("CA", BROKER.certificate());
        assertThat(lake.pipeline(pipeline.formatted(tls))
                        .newRun()
                        .fails(Reason.ACCESS_DENIED)
                        .message())
                .contains("SSL handshake failed");
        source.send(0, "{\"id\": 1, \"v\": \"a\"}", "{\"id\": 2, \"v\": \"b\"}");
        lake.pipeline(pipeline.formatted(trusted)).run();

        source.send(0, "{\"id\": 1}", null).send(0, "{\"id\": 2, \"v\": \"c\"}");
        assertThat(CrashingFileSystem.crashing(
                        folder, ".*/topic-\\w+\\.json", () -> lake.newRun().start()))
                .isPositive();
        source.send(0, "{\"id\": 2, \"v\": \"b\"}");
        lake.run();
        lake.run();

        assertThat(lake.rows("TABLE silver.t")).containsExactly("2|b");
        List<String> sent = target.messages().stream()
                .map(message -> message.replace("\"", ""))
                .toList();
        assertThat(sent)
                .containsExactlyInAnyOrder(
                        "{id:1}={id:1,v:a}",
                        "{id:2}={id:2,v:b}",
                        "{id:1}=null",
                        "{id:2}={id:2,v:c}",
                        "{id:2}={id:2,v:b}")
                .endsWith("{id:2}={id:2,v:b}");
        assertThat(lake.pipeline(pipeline.formatted(trusted).replace("topic: exported", "topic: exportet"))
                        .newRun()
                        .fails(Reason.INVALID_INPUT)
                        .message())
                .contains("export[0]", "did you mean 'exported'?");
    }
}
