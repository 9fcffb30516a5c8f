package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Cluster.steadily;
import static dev.medallion.e2e.cluster.Manifest.HANG;
import static dev.medallion.e2e.cluster.Manifest.SUCCEED;
import static dev.medallion.e2e.cluster.Manifest.standIn;
import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Quota;
import dev.medallion.e2e.cluster.Resource;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What keeps a run from starting is named in its status, and bad input harms nothing else. */
@Execution(ExecutionMode.CONCURRENT)
class PendingReasonsIT {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            image   | ImagePullFailed       | localhost/absent | image: localhost/absent:1
            secret  | ContainerConfigError  | absent           | envFrom: [{secretRef: {name: absent}}]
            mount   | VolumeUnavailable     | absent           | {volumes: [{name: v, secret: {secretName: absent}}], volumeMounts: [{name: v, mountPath: /v}]}
            claim   | VolumeUnavailable     | absent           | volumes: [{name: v, persistentVolumeClaim: {claimName: absent}}]
            account | ServiceAccountMissing | absent           | serviceAccountName: absent
            node    | Unschedulable         | Insufficient cpu | driver: {cpuRequest: 9000}
            """)
    void theCauseIsInTheStatus(String name, String reason, String cause, String fields) {
        standIn(name, SUCCEED).with(fields).applyIn(NAMESPACE);

        assertThat(NAMESPACE.awaitReason(name, reason)).contains(cause);
        NAMESPACE.kubectl("delete", "mp/" + name).succeed();
        eventually().until(() -> NAMESPACE.pods(name, "driver").isEmpty());
    }

    @Test
    void fixingTheSpecReplacesARunThatCannotStart() {
        standIn("greedy", SUCCEED).with("driver: {cpuRequest: 9000}").applyIn(NAMESPACE);
        NAMESPACE.awaitReason("greedy", "Unschedulable");

        NAMESPACE.patch("mp/greedy", "spec: {driver: {cpuRequest: 1m}}");

        NAMESPACE
                .kubectl("wait", "--for=condition=Succeeded", "mp/greedy", "--timeout=5m")
                .succeed();
        assertThat(NAMESPACE.runs("greedy"))
                .extracting(run -> run.text("/status/reason"))
                .containsExactlyInAnyOrder("Replaced", "Succeeded");
    }

    @Test
    void startTimeoutEndsTheWait() {
        standIn("hopeless", SUCCEED)
                .with("serviceAccountName: absent\nstartTimeout: 3s")
                .applyIn(NAMESPACE);
        standIn("homeless", SUCCEED)
                .with("driver: {cpuRequest: 9000}\nstartTimeout: 3s")
                .applyIn(NAMESPACE);

        assertThat(NAMESPACE.awaitEnd("hopeless", "Failed").text("/status/message"))
                .contains("spec.startTimeout", "absent");
        assertThat(NAMESPACE.awaitEnd("homeless", "Failed").attemptReasons()).containsExactly("StartTimeout");
        assertThat(NAMESPACE.pods("homeless", "driver")).isEmpty();
    }

    @Test
    void aRunGoesOnWhenTheQuotaIsRaised() {
        try (Quota quota = Quota.ofNoPods(NAMESPACE, "drivers")) {
            standIn("quota", SUCCEED)
                    .with("driver: {" + quota.podTemplate() + "}")
                    .applyIn(NAMESPACE);
            assertThat(NAMESPACE.awaitReason("quota", "QuotaExceeded")).contains(quota.name());

            quota.allow(1);

            assertThat(NAMESPACE.awaitEnd("quota", "Succeeded").attemptReasons())
                    .hasSize(1);
        }
    }

    @Test
    void aPodThatTheApiServerRejectsFailsAtOnce() {
        standIn("rejected", SUCCEED)
                .with("driver: {podTemplate: {spec: {hostNetwork: true}}}")
                .applyIn(NAMESPACE);

        Resource run = NAMESPACE.awaitEnd("rejected", "Failed");

        assertThat(run.attemptReasons()).containsExactly("PodRejected");
        assertThat(run.text("/status/message")).contains("PodSecurity");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            owned     | use spec.executors.memory    | sparkConf: {spark.executor.memory: 4g}
            unmounted | /pipeline/lake is on no volume | lake: {path: lake}
            template  | podTemplate.spec.tolerations | executors: {podTemplate: {spec: {tolerations: 7}}}
            overflow  | spec.retry.limit             | retry: {limit: 99999999999}
            borrowed  | the operator's own account   | serviceAccountName: medallion-operator
            cycle     | gold.b                       | gold: [{name: a, from: gold.b}, {name: b, from: gold.a}]
            """)
    void aBadSpecStallsOnlyItself(String name, String expectedMessage, String fields) {
        standIn(name, SUCCEED).with(fields).applyIn(NAMESPACE);
        Resource pipeline =
                NAMESPACE.awaitPipeline(name, any -> any.is("Stalled").equals("True"));
        standIn("after-" + name, SUCCEED).applyIn(NAMESPACE);

        assertThat(pipeline.condition("Stalled").text("/message")).contains(expectedMessage);
        NAMESPACE.awaitEnd("after-" + name, "Succeeded");
        assertThat(NAMESPACE.runs(name)).isEmpty();
    }

    @Test
    void aRunWaitsForItsPipelineAndIsThenValidated() {
        NAMESPACE.createRun("early", "pipeline: tardy, tables: [gold.on]");
        eventually().until(() -> NAMESPACE.run("early").text("/status/reason").equals("PipelineNotFound"));

        standIn("tardy", SUCCEED).with("schedule: {cron: '@yearly'}").applyIn(NAMESPACE);

        assertThat(NAMESPACE.awaitEnd("tardy", "Failed").text("/status/message"))
                .contains("spec.tables", "gold.one");
    }

    @Test
    void garbageInAProgressReportIsIgnored() {
        standIn("garbage", "until [[ -e /tmp/go ]]; do sleep 0.2; done; " + SUCCEED)
                .applyIn(NAMESPACE);
        String driver = NAMESPACE.awaitDriver("garbage", 1);

        for (String garbage : List.of(
                "}{",
                "{\"tables\": [{\"name\": \"a\", \"state\": \"Dancing\"}]}",
                "{\"tables\": [{\"name\": \"gold.one\", \"state\": \"Succeeded\"}]}")) {
            NAMESPACE
                    .kubectl("annotate", "--overwrite", "pod", driver, "medallion.dev/progress=" + garbage)
                    .succeed();
        }
        NAMESPACE.kubectl("exec", driver, "--", "touch", "/tmp/go").succeed();

        assertThat(NAMESPACE.awaitEnd("garbage", "Succeeded").text("/status/tablesDone"))
                .isEqualTo("1/1");
    }

    @Test
    void theMostTablesRunUnderALongNameAndMoreAreRefused() {
        String name = "a.long.name" + "x".repeat(200);
        String tables = IntStream.range(1, 2000)
                .mapToObj(i -> "{name: t%d, sql: SELECT %d}".formatted(i, i))
                .collect(Collectors.joining(", ", "silver: [", "]"));
        standIn(name, SUCCEED).with(tables).applyIn(NAMESPACE);
        standIn("excess", SUCCEED)
                .with(tables)
                .with("gold: [{name: two, sql: SELECT 2}]")
                .applyIn(NAMESPACE);

        NAMESPACE.awaitPipeline(name, pipeline -> pipeline.is("Succeeded").equals("True"));
        assertThat(NAMESPACE
                        .awaitPipeline(
                                "excess", pipeline -> pipeline.is("Stalled").equals("True"))
                        .condition("Ready")
                        .text("/message"))
                .contains("limit of 2000");
    }

    @Test
    void aContinuousPipelineOutlastsAFullQuota() {
        try (Quota quota = Quota.ofNoPods(NAMESPACE, "stream")) {
            standIn("outlasting", HANG)
                    .with("mode: Continuous\nstartTimeout: 20s\ndriver: {" + quota.podTemplate() + "}")
                    .applyIn(NAMESPACE);
            NAMESPACE.awaitRun("outlasting", run -> run.attemptReasons().contains("StartTimeout"));

            quota.allow(1);

            NAMESPACE.awaitRun("outlasting", run -> run.phase().equals("Running"));
            assertThat(NAMESPACE.runs("outlasting")).hasSize(1);
            NAMESPACE.kubectl("delete", "mp/outlasting").succeed();
        }
    }

    @Test
    void aRunWaitsForAPriorityClassThatIsAppliedLater() {
        standIn("classless", SUCCEED)
                .with("driver: {podTemplate: {spec: {priorityClassName: medallion-e2e-late}}}")
                .applyIn(NAMESPACE);
        assertThat(NAMESPACE.awaitReason("classless", "ApiError")).contains("medallion-e2e-late");

        NAMESPACE
                .kubectl("create", "priorityclass", "medallion-e2e-late", "--value=0")
                .succeed();

        NAMESPACE.awaitEnd("classless", "Succeeded");
        NAMESPACE.kubectl("delete", "priorityclass/medallion-e2e-late").succeed();
    }

    @Test
    void aGatedDriverIsQueuedAndNotTimedOut() {
        standIn("gated", SUCCEED)
                .with(
                        "startTimeout: 1s\ntimeout: 1s\nqueue: nightly\ndriver: {podTemplate: {spec: {schedulingGates: [{name: a.b/c}]}}}")
                .applyIn(NAMESPACE);

        eventually().until(() -> !NAMESPACE.pods("gated", "driver").isEmpty());
        steadily().until(() -> NAMESPACE.runs("gated").get(0).phase().equals("Queued"));

        assertThat(NAMESPACE.awaitReason("gated", "AwaitingAdmission")).contains("queue nightly");
        assertThat(NAMESPACE
                        .awaitRun("gated", run -> !run.list("/status/advice").isEmpty())
                        .text("/status/advice/0"))
                .contains("install Kueue");
        assertThat(NAMESPACE.runs("gated").get(0).text("/metadata/annotations/medallion.dev~1started-as"))
                .as("the mark by which a restore would drop it")
                .isEmpty();
        NAMESPACE.kubectl("delete", "mp/gated").succeed();
    }
}
