package dev.medallion.operator.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.resource.PipelineStatus.ActiveRun;
import dev.medallion.api.resource.PipelineStatus.Ledger;
import dev.medallion.api.run.Lag;
import dev.medallion.api.run.Phase;
import dev.medallion.operator.resource.NewRun;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.schedule.SlotPolicy;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one reconcile of a pipeline should do. A pure function of the view. */
record PipelineDecision(
        @Nullable NewRun create,
        SlotPolicy.@Nullable Skip skipped,
        PipelineStatus status,
        RunCleanup cleanup,
        @Nullable Instant recheck) {
    private static final Duration POLL = Duration.ofSeconds(3);

    /**
     * @param hasCapacity whether the limit on concurrent runs lets the next queued run start
     * @param settled the ids of the notifications that need no further try
     */
    static PipelineDecision of(PipelineView view, boolean hasCapacity, Set<String> settled, Instant now) {
        PipelineStatus before = view.pipeline().status();
        Triggering triggering =
                view.validation() instanceof Specs.Accepted accepted ? Triggering.of(view, accepted, now) : null;
        NewRun create = triggering == null ? null : triggering.run();
        Optional<Run> starting = view.nextQueued().filter(run -> hasCapacity);
        Optional<Run> active = view.active().or(() -> starting);
        Ledger ledger = triggering == null ? before.ledger() : triggering.ledger();
        if (ledger != null && starting.isPresent()) {
            ledger = ledger.tried(view.revision());
        }
        Instant lastSuccess = view.justFinished()
                .filter(run -> run.status().phase() == Phase.SUCCEEDED && !run.isAction())
                .map(run -> run.status().completionTime())
                .or(() -> Checkpoint.restored(view.pipeline()).map(Checkpoint::lastSuccessTime))
                .orElse(before.lastSuccessTime());
        Optional<Lag> lag = view.active()
                .filter(run -> run.status().phase() == Phase.RUNNING)
                .map(run -> run.status().lag());
        Duration step = heartbeat(view);
        Instant caughtUp = lag.map(
                        behind -> now.minusSeconds(Math.min(Math.max(0, behind.seconds()), Integer.MAX_VALUE)))
                .orElse(null);
        if (caughtUp != null && (lastSuccess == null || !caughtUp.isBefore(lastSuccess.plus(step)))) {
            lastSuccess = caughtUp;
        }
        Instant nextSlot = ledger == null ? null : nextSlot(view, ledger, now);
        PipelineConditions conditions =
                new PipelineConditions(view, active.orElse(null), ledger, create, lastSuccess, now);
        PipelineStatus status = new PipelineStatus(
                view.pipeline().meta().generation(),
                conditions.toList(),
                conditions.state(),
                active.map(run -> run.meta().name()).orElse(before.lastRun()),
                lastSuccess,
                nextSlot,
                active.map(run -> new ActiveRun(run.meta().name(), run.meta().uid()))
                        .orElse(null),
                view.lastFinished().orElse(null),
                ledger,
                view.justFinished()
                        .filter(Run::changedATable)
                        .map(any -> requireNonNullElse(before.changes(), 0L) + 1)
                        .orElse(before.changes()),
                NotificationPolicy.next(view, conditions.toList(), settled, now));
        Instant recheck = Stream.of(
                        Optional.ofNullable(nextSlot),
                        conditions.freshUntil().filter(now::isBefore),
                        lag.map(any -> now.plus(step)),
                        // No event tells of another pipeline or of a delivery, and looking costs no request.
                        Optional.of(now.plus(POLL))
                                .filter(any -> !view.upstream().names().isEmpty()
                                        || (status.notifications() != null
                                                && !status.notifications()
                                                        .pending()
                                                        .isEmpty())))
                .flatMap(Optional::stream)
                .min(Comparator.naturalOrder())
                .orElse(null);
        return new PipelineDecision(
                create, triggering == null ? null : triggering.skipped(), status, RunCleanup.of(view), recheck);
    }

    /** How often a continuous run's progress counts as a success: seldom, but in time for the Fresh condition. */
    private static Duration heartbeat(PipelineView view) {
        long third = view.spec()
                .map(PipelineSpec::freshness)
                .map(freshness -> freshness.duration().toSeconds() / 3)
                .orElse(Long.MAX_VALUE);
        return Duration.ofSeconds(Math.max(5, Math.min(60, third)));
    }

    boolean changesMoreThanStatus() {
        return create != null || skipped != null || !cleanup.isEmpty();
    }

    private static @Nullable Instant nextSlot(PipelineView view, Ledger ledger, Instant now) {
        Instant after = ledger.scheduledUntil().isAfter(now) ? ledger.scheduledUntil() : now;
        return view.spec()
                .filter(spec -> !spec.suspend())
                .map(PipelineSpec::schedule)
                .map(schedule -> SlotPolicy.cron(schedule).next(after))
                .orElse(null);
    }
}
