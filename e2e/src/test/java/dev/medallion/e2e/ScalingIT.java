package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.CLIENT;
import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Gates;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.Resource;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.LocalPortForward;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tasks wait at gates that the test opens, so the order of events does not depend on speed. */
class ScalingIT {
    private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(4);

    @Test
    void executorsComeWithTheWorkStayForTheirShuffleDataAndGoWhenIdle() {
        Claim claim = Claim.create(NAMESPACE, "scaling");
        Gates gates = new Gates(claim, "map", "reduce", "tail");
        Manifest.spark("scaling", claim)
                .with("""
                executors: {max: 2, idleTimeout: %ds}
                sparkConf: {spark.eventLog.enabled: true, spark.eventLog.dir: /pipeline, spark.eventLog.compress: false}
                jars: [gates.jar]
                silver:
                  - name: wide
                    sql: >-
                      SELECT %s AS waited, n FROM (SELECT count(m) AS n FROM (SELECT %s AS m FROM range(0, 4, 1, 4)))
                gold:
                  - {name: tail, sql: "SELECT %s AS waited FROM silver.wide"}
                """.formatted(
                                IDLE_TIMEOUT.toSeconds(),
                                Gates.pass("reduce", "n"),
                                Gates.pass("map", "id"),
                                Gates.pass("tail", "n")))
                .applyIn(NAMESPACE);

        assertThat(NAMESPACE
                        .awaitRun("scaling", run -> run.phase().equals("Running"))
                        .text("/status/executors/peak"))
                .isEqualTo("0");
        gates.awaitTasks("map", 2);
        assertThat(claim.shell("ls gates/map")).as("the pods that run tasks").contains("exec-1", "exec-2");
        Resource wide = NAMESPACE.awaitRun(
                "scaling", run -> run.text("/status/executors/running").equals("2"));
        Pod executor = NAMESPACE.pods("scaling", "executor").get(0);
        Pod driver = NAMESPACE.pods("scaling", "driver").get(0);

        assertThat(memory(driver)).as("the operator sizes a pod as Spark does").isEqualTo(memory(executor));
        assertThat(sparkUi(driver, "/api/v1/applications")).contains(wide.name());
        gates.open("map");

        gates.awaitTasks("reduce", 1);
        eventually()
                .during(IDLE_TIMEOUT.multipliedBy(3))
                .atMost(IDLE_TIMEOUT.multipliedBy(6))
                .until(() -> executorNames().equals(List.of("exec-1", "exec-2")));
        gates.open("reduce");

        gates.awaitTasks("tail", 1);
        NAMESPACE.awaitRun(
                "scaling",
                run -> run.finished() || run.text("/status/executors/running").equals("1"));
        gates.open("tail");

        Resource run = NAMESPACE.awaitEnd("scaling", "Succeeded");
        assertThat(run.text("/status/executors/peak")).isEqualTo("2");
        assertThat(NAMESPACE.pods("scaling", "executor")).isEmpty();
        assertThat(claim.shell("cat eventlog*/events*"))
                .contains("SparkListenerApplicationEnd")
                .doesNotContain("FetchFailed");
    }

    private static List<String> executorNames() {
        return NAMESPACE.pods("scaling", "executor").stream()
                .map(pod -> pod.getMetadata().getName().replaceFirst(".*-exec", "exec"))
                .sorted()
                .toList();
    }

    private static Quantity memory(Pod pod) {
        return pod.getSpec().getContainers().get(0).getResources().getLimits().get("memory");
    }

    private static String sparkUi(Pod driver, String path) {
        try (LocalPortForward forward =
                        CLIENT.pods().resource(driver).portForward(4040, InetAddress.getLoopbackAddress(), 0);
                InputStream page = URI.create("http://127.0.0.1:" + forward.getLocalPort() + path)
                        .toURL()
                        .openStream()) {
            return new String(page.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
