package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Manifest.HANG;
import static dev.medallion.e2e.cluster.Manifest.SUCCEED;
import static dev.medallion.e2e.cluster.Manifest.standIn;
import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Cluster;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.Resource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Each verb of {@code kubectl medallion}; {@code ui} needs real Spark, and is in {@link ServersIT}. */
@Execution(ExecutionMode.CONCURRENT)
class PluginIT {
    private static final String YEARLY = "schedule: {cron: '@yearly'}";

    @Test
    void triggerWaitsShowsTablesAndExitsWithTheRunsCode() {
        String failure =
                "{\"reason\": \"ExpectationFailed\", \"message\": \"gold.one: too few\", \"tables\": [{\"name\": \"gold.one\", \"state\": \"Failed\", \"message\": \"too few\"}]}";
        standIn(
                        "triggered",
                        "echo hello from $MEDALLION_POD_NAME; if grep -q 'stri[c]t' /etc/medallion/request.json; then echo '"
                                + failure + "' >/dev/termination-log; else " + SUCCEED + "; fi")
                .with(YEARLY + "\nparameters: {rules: lax}")
                .applyIn(NAMESPACE);
        String run = NAMESPACE
                .medallion("trigger", "triggered", "--wait")
                .succeed()
                .lines()
                .findFirst()
                .orElseThrow();
        assertThat(NAMESPACE.medallion("logs", run).succeed()).isEqualTo("hello from " + run + "-driver-1");

        Command failed = NAMESPACE.medallion("trigger", "triggered", "--wait", "--param", "rules=strict");
        assertThat(failed.exitCode()).isEqualTo(3);
        assertThat(failed.err()).contains("[1/1] gold.one  failed: too few").endsWith("error: gold.one: too few\n");
        assertThat(NAMESPACE.medallion("status", "triggered").succeed())
                .contains("Failed (ExpectationFailed: gold.one: too few)", "ATTEMPT", "gold.one  Failed");

        Command wrong = NAMESPACE.medallion("trigger", "triggered", "--table", "gold.on");
        assertThat(wrong.exitCode()).isEqualTo(2);
        assertThat(wrong.err()).contains("did you mean 'gold.one'?");
        assertThat(NAMESPACE.runs("triggered")).hasSize(2);
    }

    @Test
    void aBackfillWaitsWhileSuspendedIsNotDoubledAndRunsInOrder() {
        standIn("filled", SUCCEED)
                .with("schedule: {cron: '0 6 1 1 *', timeZone: Asia/Tokyo}")
                .applyIn(NAMESPACE);
        assertThat(NAMESPACE.medallion("suspend", "filled").succeed()).isEqualTo("filled suspended");
        NAMESPACE
                .medallion("backfill", "filled", "--from", "2023-01-01", "--to", "2024-01-01")
                .succeed();
        assertThat(NAMESPACE
                        .medallion("backfill", "filled", "--from", "2024-01-01", "--to", "2025-06-01")
                        .err())
                .contains("2023-12-31T21:00:00Z already has a run");
        NAMESPACE.awaitReason("filled", "Suspended");
        assertThat(NAMESPACE.medallion("status", "filled").succeed())
                .containsPattern("Waiting: .* Queued \\(Suspended: ");

        NAMESPACE.medallion("resume", "filled").succeed();
        List<Resource> runs = eventually()
                .until(() -> NAMESPACE.runs("filled"), all -> all.stream().allMatch(Resource::finished));
        assertThat(runs.stream()
                        .sorted(Comparator.comparing(run -> run.time("/status/startTime")))
                        .map(run -> run.text("/spec/runTime")))
                .containsExactly("2022-12-31T21:00:00Z", "2023-12-31T21:00:00Z", "2024-12-31T21:00:00Z");
    }

    @Test
    void logsFollowsUntilCancelEndsTheRun() throws Exception {
        standIn("stopped", "echo working; " + HANG).applyIn(NAMESPACE);
        NAMESPACE.awaitDriver("stopped", 1);
        Process logs =
                Cluster.plugin("logs", "stopped", "-f", "-n", NAMESPACE.name()).start();
        assertThat(logs.inputReader().readLine()).isEqualTo("working");
        assertThat(NAMESPACE.medallion("cancel", "stopped").succeed()).endsWith(" cancelled");
        NAMESPACE.awaitEnd("stopped", "Cancelled");
        assertThat(logs.waitFor()).isZero();
    }

    @Test
    void theContextChoosesTheNamespace(@TempDir Path folder) throws IOException {
        standIn("found", SUCCEED).with(YEARLY).applyIn(NAMESPACE);
        Path own = Files.writeString(
                folder.resolve("config"),
                Cluster.kubectl("config", "view", "--raw", "--minify").succeed());
        Resource context = new Resource(Manifest.parse(Files.readString(own)).at("/contexts/0/context"));
        Cluster.kubectl(
                        "--kubeconfig",
                        own.toString(),
                        "config",
                        "set-context",
                        "team",
                        "--namespace",
                        NAMESPACE.name(),
                        "--cluster",
                        context.text("/cluster"),
                        "--user",
                        context.text("/user"))
                .succeed();
        assertThat(Cluster.kubectl("medallion", "status", "found", "--kubeconfig", own.toString(), "--context", "team")
                        .succeed())
                .startsWith("Pipeline:");
        assertThat(Cluster.kubectl("medallion", "status", "found").fail())
                .contains("there is no pipeline or run 'found' in the namespace default");
    }
}
