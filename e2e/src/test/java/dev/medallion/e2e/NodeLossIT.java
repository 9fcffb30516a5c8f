package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Manifest.HANG;
import static dev.medallion.e2e.cluster.Manifest.UNTIL_TOLD;
import static dev.medallion.e2e.cluster.Manifest.atFirst;
import static dev.medallion.e2e.cluster.Manifest.standIn;
import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Gates;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.Namespace;
import dev.medallion.e2e.cluster.Release;
import dev.medallion.e2e.cluster.Resource;
import dev.medallion.e2e.cluster.Worker;
import io.fabric8.kubernetes.api.model.Pod;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.parallel.Isolated;

/** A shuffle between two nodes, of which one goes after the map stage and before most of its output has been fetched. */
@Tag("heavy")
@Isolated
@EnabledIf("dev.medallion.e2e.cluster.Cluster#isDevelopment")
class NodeLossIT {
    private static final String PIPELINE = """
            driver: {%s}
            executors:
              min: 2
              max: 2
              podTemplate:
                spec:
                  terminationGracePeriodSeconds: %d
                  affinity:
                    podAntiAffinity:
                      requiredDuringSchedulingIgnoredDuringExecution:
                        - {topologyKey: kubernetes.io/hostname, labelSelector: {matchLabels: {spark-role: executor}}}
            retry: {limit: 0}
            sparkConf:
              spark.eventLog.enabled: true
              spark.eventLog.dir: /pipeline
              spark.eventLog.compress: false
              spark.network.timeout: 40s
              spark.network.timeoutInterval: 5s
              spark.shuffle.io.maxRetries: 0
              spark.sql.shuffle.partitions: 8
              spark.sql.adaptive.coalescePartitions.enabled: false
            jars: [gates.jar]
            silver:
              - name: totals
                sql: >-
                  SELECT k, n, total, %s AS waited FROM (
                    SELECT v %% 100 AS k, count(*) AS n, sum(v) AS total FROM (
                      SELECT explode(sequence(id * 25000, id * 25000 + 24999)) AS v FROM range(0, 4, 1, 4) WHERE %s <> '')
                    GROUP BY 1)
                expect: [{name: counted, check: n > 0, onViolation: quarantine}]
            gold:
              - {name: exact, sql: SELECT DISTINCT k FROM silver.totals WHERE n = 1000 AND total = 1000 * k + 49950000}
            """;

    /** Gives the executor on the worker, once both have mapped and each waits in its first reduce task. */
    private static String shuffleUntilTheReduce(Claim claim, Gates gates, int gracePeriod) {
        Manifest.spark(claim.name(), claim)
                .with(PIPELINE.formatted(
                        Worker.avoid(), gracePeriod, Gates.pass("reduce", "n"), Gates.pass("map", "id")))
                .applyIn(NAMESPACE);
        gates.awaitTasks("map", 2);
        gates.open("map");
        gates.awaitTasks("reduce", 2);
        List<Pod> executors = NAMESPACE.pods(claim.name(), "executor");
        assertThat(executors).extracting("spec.nodeName").containsExactlyInAnyOrder("node", "worker");
        return executors.stream()
                .filter(pod -> pod.getSpec().getNodeName().equals("worker"))
                .findFirst()
                .orElseThrow()
                .getMetadata()
                .getName();
    }

    private static Resource awaitTheRightRows(String pipeline) {
        Resource run = NAMESPACE.awaitEnd(pipeline, "Succeeded");
        assertThat(run.attemptReasons()).containsExactly("Succeeded");
        assertThat(run.table("silver.totals").text("/rowsWritten")).isEqualTo("100");
        assertThat(run.table("gold.exact").text("/rowsWritten")).isEqualTo("100");
        return run;
    }

    @Test
    void aDrainedExecutorHandsItsDataOverSoThatNothingIsComputedTwice() {
        Claim claim = Claim.create(NAMESPACE, "drained");
        Gates gates = new Gates(claim, "map", "reduce");
        try (Worker worker = new Worker()) {
            String executor = shuffleUntilTheReduce(claim, gates, 120);
            claim.shell("rm gates/map/arrived-*");

            CompletableFuture<Command> drain = CompletableFuture.supplyAsync(() -> worker.drain("5m"));
            eventually().until(() -> NAMESPACE.log(executor).contains("Migrated "));
            gates.open("reduce");
            drain.join().succeed();

            awaitTheRightRows("drained");
            assertThat(claim.shell("ls gates/map"))
                    .as("map tasks that ran again")
                    .isEqualTo("open");
            assertThat(claim.shell("cat eventlog*/events*"))
                    .contains("SparkListenerApplicationEnd")
                    .doesNotContain("FetchFailed", "CHECKPOINT_RDD");
            assertThat(NAMESPACE.eventReasons(executor)).contains("Killing").doesNotContain("FailedPreStopHook");
        }
    }

    @Test
    void aKilledNodeIsReportedAndItsExecutorAndDriverAreReplaced() {
        Claim claim = Claim.create(NAMESPACE, "power-cut");
        Gates gates = new Gates(claim, "map", "reduce");
        try (Worker worker = new Worker()) {
            shuffleUntilTheReduce(claim, gates, 5);
            standIn("on-lost-node", atFirst(HANG))
                    .with("driver: {" + Worker.prefer() + "}")
                    .applyIn(NAMESPACE);
            String stranded = NAMESPACE.awaitDriver("on-lost-node", 1);
            claim.shell("rm gates/map/arrived-*");

            worker.kill();

            assertThat(NAMESPACE.awaitReason("on-lost-node", "NodeLost")).contains("worker", stranded, "--force");
            assertThat(NAMESPACE.pods("on-lost-node", "driver"))
                    .as("no second writer")
                    .hasSize(1);
            NAMESPACE
                    .kubectl("delete", "pod", stranded, "--force", "--wait=false")
                    .succeed();
            eventually()
                    .atMost(Duration.ofMinutes(5))
                    .until(() -> NAMESPACE.pods("power-cut", "executor").stream()
                            .anyMatch(pod -> pod.getMetadata().getName().endsWith("exec-3")));
            gates.open("reduce");

            Resource run = awaitTheRightRows("power-cut");
            assertThat(claim.shell("ls gates/map"))
                    .as("map tasks that ran again")
                    .contains("arrived");
            assertThat(NAMESPACE.eventReasons(run.name())).contains("NodeLost");
            assertThat(NAMESPACE.awaitEnd("on-lost-node", "Succeeded").attemptReasons())
                    .hasSize(2);
        }
    }

    @Test
    void withABudgetADrainWaitsForATriggeredRunAndMovesAContinuousOne() {
        try (Release release = Release.install("budget", "runtime.disruptionBudget=true");
                Worker worker = new Worker()) {
            Namespace home = release.home();
            standIn("batch", UNTIL_TOLD)
                    .with("driver: {" + Worker.prefer() + "}")
                    .applyIn(home);
            standIn("stream", HANG)
                    .with("mode: Continuous\ndriver: {" + Worker.prefer() + "}")
                    .applyIn(home);
            String driver = home.awaitDriver("batch", 1);
            home.awaitDriver("stream", 1);

            assertThat(worker.drain("15s").fail()).contains(driver, "disruption budget");
            home.awaitDriver("stream", 2);
            home.finishDriver(driver);

            assertThat(home.awaitEnd("batch", "Succeeded").attemptReasons()).containsExactly("Succeeded");
            assertThat(home.kubectl("get", "pdb", "-o", "name").succeed()).isEmpty();
            worker.drain("2m").succeed();
        }
    }
}
