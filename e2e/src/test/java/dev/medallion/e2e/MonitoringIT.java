package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Manifest.SUCCEED;
import static dev.medallion.e2e.cluster.Manifest.standIn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Cluster;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Gates;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.MissedSlots;
import dev.medallion.e2e.cluster.Namespace;
import dev.medallion.e2e.cluster.Prometheus;
import dev.medallion.e2e.cluster.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.parallel.Isolated;

@Tag("heavy")
@Tag("prometheus")
@Isolated
@EnabledIf("dev.medallion.e2e.cluster.Cluster#isDevelopment")
class MonitoringIT {
    private static final Path FILES = Command.CHECKOUT.resolve("charts/medallion/files");
    private static final String QUARANTINES =
            "echo '{\"reason\": \"Succeeded\", \"message\": \"\", \"tables\": [{\"name\": \"gold.one\", \"state\": \"Succeeded\", \"rowsWritten\": 40, \"rowsQuarantined\": 9}]}' >/dev/termination-log";

    @Test
    void prometheusFiresEachAlertAndAnswersEachPanelAndTheHistoryServerShowsTheRun() throws IOException {
        try (Namespace forbidden = Namespace.create("forbidden");
                Release release = Release.install("monitored", "operator.replicas=0")) {
            Namespace home = release.home();
            Claim claim = Claim.create(home, "watched");
            Gates gates = new Gates(claim, "map");
            claim.shell("mkdir events");
            release.upgrade(
                    "pipelineNamespaces={%s,%s}".formatted(home.name(), forbidden.name()),
                    "monitoring.dashboard=true",
                    "operator.replicas=0",
                    "historyServer.enabled=true,historyServer.logDirectory=/pipeline/events",
                    "historyServer.volumes[0].name=files,historyServer.volumes[0].persistentVolumeClaim.claimName=watched",
                    "historyServer.volumeMounts[0].name=files,historyServer.volumeMounts[0].mountPath=/pipeline");
            forbidden.kubectl("delete", "rolebinding/medallion-operator").succeed();
            release.scale(1);

            try (Prometheus prometheus = new Prometheus(home)) {
                Manifest.spark("watched", claim)
                        .with("jars: [gates.jar]\ngold: [{name: one, sql: \"SELECT %s AS m FROM range(2)\"}]"
                                .formatted(Gates.pass("map", "id")))
                        .applyIn(home);
                causeEachAlert(home, prometheus);
                gates.awaitTasks("map", 1);

                assertEachAlertFires(prometheus);
                assertEachPanelHasData(home, prometheus);
                eventually()
                        .untilAsserted(() -> assertThat(
                                        prometheus.query("sum(metrics_executor_activeTasks{pipeline='watched'})"))
                                .contains("=> 1 "));
            }
            gates.open("map");
            String run = home.awaitEnd("watched", "Succeeded").name();

            String applications = "/api/v1/namespaces/%s/services/medallion-history:http/proxy/api/v1/applications"
                    .formatted(home.name());
            eventually()
                    .until(() -> Cluster.kubectl("get", "--raw", applications + "?status=completed")
                            .out()
                            .contains(run));
            String id = Manifest.parse(
                            Cluster.kubectl("get", "--raw", applications).succeed())
                    .at("/0/id")
                    .asText();
            assertThat(Cluster.kubectl("get", "--raw", applications + "/" + id + "/jobs")
                            .succeed())
                    .contains("SUCCEEDED");
        }
    }

    private static void causeEachAlert(Namespace home, Prometheus prometheus) {
        standIn("failed", "exit 1").with("retry: {limit: 0}\nfreshness: 1s").applyIn(home);
        standIn("stalled", SUCCEED).with("schedule: {cron: '0 0 0 * * *'}").applyIn(home);
        standIn("degraded", "exit 1")
                .with("mode: Continuous\nretry: {backoff: 5s}")
                .applyIn(home);
        standIn("late", QUARANTINES)
                .with("schedule: {" + MissedSlots.CRON + "}")
                .applyIn(home);
        eventually()
                .until(() -> !prometheus
                        .query("medallion_rows_written_total{pipeline='late'}")
                        .isEmpty());
        MissedSlots.miss(home, "late", 1);
    }

    private static void assertEachAlertFires(Prometheus prometheus) throws IOException {
        List<String> alerts =
                Manifest.parse(Files.readString(FILES.resolve("alerts.yaml"))).findValuesAsText("alert");
        assertThat(alerts).hasSizeGreaterThan(6);
        for (String alert : alerts) {
            eventually()
                    .untilAsserted(() -> assertThat(prometheus.query(
                                    "max_over_time(ALERTS{alertstate='firing', alertname='" + alert + "'}[1h])"))
                            .as(alert)
                            .isNotEmpty());
        }
        assertThat(prometheus.query("ALERTS{pipeline='watched'}")).isEmpty();
    }

    private static void assertEachPanelHasData(Namespace home, Prometheus prometheus) {
        List<String> queries = Manifest.parse(home.kubectl(
                                "get", "configmap", "-l", "grafana_dashboard=1", "-o", "jsonpath={.items[0].data.*}")
                        .succeed())
                .findValuesAsText("expr");
        assertThat(queries).hasSize(10);
        for (String query : queries) {
            eventually()
                    .untilAsserted(() -> assertThat(prometheus.query(query.replaceAll("\\$\\w+", ".+")))
                            .as(query)
                            .contains("pipeline="));
        }
    }
}
