package dev.medallion.operator.pipeline;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.run.MessageTruncation;
import dev.medallion.operator.cluster.Cluster;
import dev.medallion.operator.cluster.StaleResourceException;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.resource.Labels;
import dev.medallion.operator.resource.Meta;
import dev.medallion.operator.resource.NewRun;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.ResourceEvent;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Does the reads and writes around {@link PipelineDecision}. */
public final class PipelineController {
    private static final Duration CAPACITY_POLL = Duration.ofSeconds(2);

    private final Cluster cluster;
    private final Specs specs;
    private final Capacity capacity;
    private final Notifier notifier;
    private final Clock clock;

    public PipelineController(Cluster cluster, Specs specs, Capacity capacity, Notifier notifier, Clock clock) {
        this.notifier = notifier;
        this.cluster = cluster;
        this.specs = specs;
        this.capacity = capacity;
        this.clock = clock;
    }

    /** Takes one step from cached copies, which may be stale. Returns when to requeue if no event comes first. */
    public Optional<Instant> reconcile(
            Pipeline pipeline, List<Run> runs, Function<String, Optional<Pipeline>> inNamespace) {
        // A foreground deletion keeps the pipeline until its runs are gone.
        if (pipeline.meta().deleting()) {
            return Optional.empty();
        }
        Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
        PipelineView view = observe(pipeline, runs, Upstream.of(pipeline, inNamespace));
        Set<String> settled = notifier.deliver(
                pipeline,
                now,
                warning -> cluster.recordEvent(
                        Pipeline.KIND, pipeline.meta(), new ResourceEvent(true, "NotifyFailed", warning)));
        boolean hasCapacity = hasCapacity(view, now);
        PipelineDecision decision = PipelineDecision.of(view, hasCapacity, settled, now);
        requireCurrent(pipeline, decision);
        requireCoveringRuns(view, decision);
        NewRun wanted = decision.create();
        if (wanted != null) {
            cluster.create(pipeline, wanted);
            // Deciding again lets one status write both record the run in the ledger and make it active.
            Optional<Run> created = cluster.run(pipeline.meta().namespace(), wanted.name());
            if (created.isPresent() && view.unfinished().isEmpty()) {
                PipelineView after = view.after(decision.status(), created.get());
                boolean capacityAfter = hasCapacity(after, now);
                PipelineDecision next = PipelineDecision.of(after, capacityAfter, settled, now);
                if (next.create() == null && next.skipped() == null) {
                    view = after;
                    hasCapacity = capacityAfter;
                    decision = next;
                }
            }
        }
        apply(pipeline, decision);
        boolean waits = view.nextQueued().isPresent();
        if (!waits && decision.status().activeRun() == null) {
            capacity.withdraw(pipeline.meta().uid());
        }
        return waits && !hasCapacity ? Optional.of(now.plus(CAPACITY_POLL)) : Optional.ofNullable(decision.recheck());
    }

    private boolean hasCapacity(PipelineView view, Instant now) {
        return view.nextQueued()
                .filter(next ->
                        capacity.claim(view.pipeline().meta().uid(), next.meta().created(), now))
                .isPresent();
    }

    // A run that the status names but the cache lacks may just be new, so only a live read can tell that it is gone.
    private PipelineView observe(Pipeline pipeline, List<Run> cached, Upstream upstream) {
        Map<String, Run> runs = new HashMap<>();
        cached.forEach(run -> runs.put(run.meta().name(), run));
        String namespace = pipeline.meta().namespace();
        PipelineStatus.ActiveRun active = pipeline.status().activeRun();
        if (active != null && cached.stream().noneMatch(pipeline::isActiveRun)) {
            cluster.run(namespace, active.name()).ifPresent(run -> runs.put(active.name(), run));
        }
        Optional.ofNullable(pipeline.status().ledger())
                .map(PipelineStatus.Ledger::createdRun)
                .filter(name -> !runs.containsKey(name))
                .flatMap(name -> cluster.run(namespace, name))
                .ifPresent(run -> runs.put(run.meta().name(), run));
        Specs.ValidationResult validation = upstream.cycle().isEmpty()
                ? specs.of(pipeline)
                : new Specs.Rejected("spec.after: pipelines wait for each other in a cycle: "
                        + MessageTruncation.clip(String.join(" -> ", upstream.cycle()), 700) + "; remove one of these");
        return PipelineView.of(pipeline, validation, runs.values(), upstream);
    }

    private void requireCurrent(Pipeline pipeline, PipelineDecision decision) {
        Meta meta = pipeline.meta();
        // A stale ledger would create again a run that has since been executed and pruned.
        if (decision.changesMoreThanStatus()
                && cluster.pipeline(meta.namespace(), meta.name())
                        .filter(live -> live.meta().version().equals(meta.version()))
                        .isEmpty()) {
            throw new StaleResourceException(meta.name());
        }
    }

    // The ledger may count a change as covered by a queued run. The change is lost if only the cache still has that
    // run.
    private void requireCoveringRuns(PipelineView view, PipelineDecision decision) {
        if (Objects.equals(decision.status().ledger(), view.pipeline().status().ledger())) {
            return;
        }
        for (Run cached : view.covering()) {
            Meta meta = cached.meta();
            if (cluster.run(meta.namespace(), meta.name())
                    .filter(Run::mayStillStart)
                    .isEmpty()) {
                throw new StaleResourceException(meta.name());
            }
        }
    }

    private void apply(Pipeline pipeline, PipelineDecision decision) {
        Meta meta = pipeline.meta();
        // Recorded before the ledger advances, so that a crash may repeat the event but never loses it.
        if (decision.skipped() != null) {
            cluster.recordEvent(Pipeline.KIND, meta, PipelineEvents.skipped(decision.skipped()));
        }
        if (!decision.status().equals(pipeline.status())) {
            cluster.writeStatus(pipeline, decision.status());
            PipelineEvents.of(pipeline.status(), decision)
                    .forEach(event -> cluster.recordEvent(Pipeline.KIND, meta, event));
        }
        decision.cleanup()
                .replace()
                .forEach(replacement ->
                        cluster.annotate(replacement.run(), Labels.REPLACED_BY, replacement.successor()));
        decision.cleanup().prune().forEach(cluster::delete);
        decision.cleanup().adopt().forEach(run -> cluster.adopt(pipeline, run));
        // Last, so that a webhook that refuses it holds nothing else up.
        if (decision.status().equals(pipeline.status())) {
            Checkpoint.due(pipeline)
                    .ifPresent(due -> cluster.annotate(pipeline, Labels.CHECKPOINT, ApiJson.write(due)));
        }
    }
}
