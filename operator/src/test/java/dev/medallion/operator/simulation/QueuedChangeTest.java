package dev.medallion.operator.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.operator.Fixtures;
import dev.medallion.operator.cluster.StaleResourceException;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.pipeline.Capacity;
import dev.medallion.operator.pipeline.PipelineController;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.Run;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A queued run covers later changes, but only while it is going to start. */
class QueuedChangeTest {
    private final SimulatedClock clock = new SimulatedClock();
    private SimulatedApi api;
    private int upstreamChanges;

    @ParameterizedTest
    @CsvSource({"Triggered, edit", "Continuous, edit", "Triggered, upstream"})
    void aQueuedRunCoversTheNextChange(String mode, String change) {
        Run first = queueARun(mode, change);

        make(change);
        reconcile(runs());

        assertThat(willStart()).containsExactly(first.meta().name());
    }

    @ParameterizedTest
    @CsvSource({
        "Triggered, edit, cancel", "Continuous, edit, cancel", "Triggered, upstream, cancel",
        "Triggered, edit, delete", "Continuous, edit, delete", "Triggered, upstream, delete"
    })
    void aStoppedRunCoversNothingAlthoughTheCacheStillShowsIt(String mode, String change, String how) {
        Run first = queueARun(mode, change);
        List<Run> stale = runs();

        stop(first, how);
        make(change);
        assertThatThrownBy(() -> reconcile(stale)).isInstanceOf(StaleResourceException.class);
        reconcile(runs());

        assertThat(willStart()).hasSize(1).doesNotContain(first.meta().name());
    }

    @ParameterizedTest
    @ValueSource(strings = {"cancel", "delete"})
    void aContinuousRunDoesNotKeepAnOldSpecWhenItsSuccessorIsStopped(String how) {
        api = new SimulatedApi(Fixtures.specJson("mode: Continuous"), clock);
        reconcile(runs());
        List<Run> notStartedYet = runs();
        for (int step = 0; step < 3; step++) {
            reconcileRuns();
        }
        assertThat(api.world().pods()).hasSize(1);
        edit("a");
        reconcile(notStartedYet);
        Run successor = api.world().runs().get(willStart().get(0));

        stop(successor, how);
        reconcileRuns();
        reconcile(runs());

        assertThat(willStart()).hasSize(1).doesNotContain(successor.meta().name());
    }

    @Test
    void anEditThatARunExecutedIsUndoneByAnotherRun() {
        api = new SimulatedApi(Fixtures.specJson("parameters: {version: a}"), clock);
        reconcile(runs());
        api.editSpec(spec -> spec.put("suspend", true));
        edit("b");
        reconcile(runs());
        reconcileRuns();

        edit("a");
        api.editSpec(spec -> spec.put("suspend", false));
        reconcile(runs());

        assertThat(willStart()).hasSize(1);
    }

    @Test
    void aCancelledRunIsNotGivenATurn() {
        api = new SimulatedApi(Fixtures.specJson("suspend: true, schedule: {cron: '@yearly'}"), clock);
        api.addRun("manual", Fixtures.yaml("{pipeline: shop, cancel: true}"), Map.of(), List.of());

        api.editSpec(spec -> spec.put("suspend", false));
        reconcile(runs());

        assertThat(api.world().pipeline().status().activeRun()).isNull();
    }

    private void reconcileRuns() {
        var operator = new SimulatedOperator(api, Fixtures.specs(""), clock, new Random(0));
        operator.catchUp();
        operator.reconcileRuns();
    }

    private Run queueARun(String mode, String change) {
        api = new SimulatedApi(
                Fixtures.specJson("mode: " + mode + (change.equals("upstream") ? ", after: [raw]" : "")), clock);
        reconcile(runs());
        edit("a");
        reconcile(runs());
        assertThat(willStart()).hasSize(1);
        return api.world().runs().get(willStart().get(0));
    }

    private void make(String change) {
        if (change.equals("edit")) {
            edit("b");
        } else {
            upstreamChanges++;
        }
    }

    private void stop(Run run, String how) {
        if (how.equals("cancel")) {
            api.cancel(run);
        } else {
            api.remove(run);
        }
    }

    private void edit(String version) {
        api.editSpec(spec -> spec.putObject("parameters").put("version", version));
    }

    private List<Run> runs() {
        return List.copyOf(api.world().runs().values());
    }

    private List<String> willStart() {
        return runs().stream()
                .filter(run -> !api.world().pipeline().isActiveRun(run) && !run.isCancelRequested())
                .map(run -> run.meta().name())
                .toList();
    }

    private void reconcile(List<Run> cached) {
        PipelineStatus status = ApiJson.MAPPER.convertValue(
                Fixtures.yaml("{observedGeneration: 1, conditions: [], changes: " + upstreamChanges + "}"),
                PipelineStatus.class);
        var upstream = new Pipeline(Fixtures.meta("raw"), Fixtures.specJson(""), status);
        new PipelineController(api, Fixtures.specs(""), new Capacity(0, Set::of), new Notifier(Map.of()), clock)
                .reconcile(api.world().pipeline(), cached, name -> Optional.of(upstream));
    }
}
