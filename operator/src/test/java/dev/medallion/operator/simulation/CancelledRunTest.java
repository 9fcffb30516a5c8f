package dev.medallion.operator.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.operator.Fixtures;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.pipeline.Capacity;
import dev.medallion.operator.pipeline.PipelineController;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.Run;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A queued run covers later changes, unless it was cancelled and only has not ended yet. */
class CancelledRunTest {
    private final SimulatedClock clock = new SimulatedClock();
    private SimulatedApi api;
    private int upstreamChanges;

    @ParameterizedTest
    @CsvSource({
        "Triggered, edit, false", "Continuous, edit, false", "Triggered, upstream, false",
        "Triggered, edit, true", "Continuous, edit, true", "Triggered, upstream, true"
    })
    void aChangeAlwaysHasOneQueuedRunThatWillStart(String mode, String change, boolean cancelled) {
        String after = change.equals("upstream") ? ", after: [raw]" : "";
        api = new SimulatedApi(Fixtures.specJson("mode: " + mode + after), clock);
        reconcile();
        edit("a");
        reconcile();
        assertThat(queued()).hasSize(1);

        if (cancelled) {
            queued().forEach(api::cancel);
        }
        if (change.equals("edit")) {
            edit("b");
        } else {
            upstreamChanges++;
        }
        reconcile();

        assertThat(queued()).hasSize(cancelled ? 2 : 1);
        assertThat(queued()).filteredOn(run -> !run.spec().has("cancel")).hasSize(1);
    }

    private void edit(String version) {
        api.editSpec(spec -> spec.putObject("parameters").put("version", version));
    }

    private Collection<Run> queued() {
        return api.world().runs().values().stream()
                .filter(run -> !api.world().pipeline().isActiveRun(run))
                .toList();
    }

    private void reconcile() {
        PipelineStatus status = ApiJson.MAPPER.convertValue(
                Fixtures.yaml("{observedGeneration: 1, conditions: [], changes: " + upstreamChanges + "}"),
                PipelineStatus.class);
        var upstream = new Pipeline(Fixtures.meta("raw"), Fixtures.specJson(""), status);
        new PipelineController(api, Fixtures.specs(""), new Capacity(0, Set::of), new Notifier(Map.of()), clock)
                .reconcile(
                        api.world().pipeline(),
                        List.copyOf(api.world().runs().values()),
                        name -> Optional.of(upstream));
    }
}
