package dev.medallion.operator.pipeline;

import dev.medallion.api.cron.Cron;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.pipeline.Schedule;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.resource.PipelineStatus.Ledger;
import dev.medallion.api.run.Phase;
import dev.medallion.operator.resource.Meta;
import dev.medallion.operator.resource.NewRun;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.resource.Trigger;
import dev.medallion.operator.schedule.SlotPolicy;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether the schedule or a change calls for a run, and the resulting {@code status.ledger}.
 *
 * <p>A run is created first, then recorded in the ledger. After a crash between the two it is found, or created again
 * under the same name; and it cannot have been executed, since the status write that makes a run active also
 * stores the ledger.
 */
record Triggering(Ledger ledger, @Nullable NewRun run, SlotPolicy.@Nullable Skip skipped) {

    static Triggering of(PipelineView view, Specs.Accepted accepted, Instant now) {
        Schedule schedule = accepted.spec().schedule();
        Ledger ledger = refreshed(view, accepted, now);
        Optional<SlotPolicy.Skip> outage = slotsBeforeRestore(view.pipeline(), schedule, ledger);
        if (outage.isPresent()) {
            return new Triggering(ledger.advancedTo(outage.get().last()), null, outage.get());
        }
        if (accepted.spec().suspend()) {
            return new Triggering(ledger, null, null);
        }
        if (schedule == null && view.upstream().isBusy()) {
            return new Triggering(ledger, null, null);
        }
        Triggering own = schedule == null ? onChange(view, ledger) : onSchedule(view, schedule, ledger, now);
        return view.upstream().isBusy() ? own : afterUpstream(view, own);
    }

    private static Triggering afterUpstream(PipelineView view, Triggering own) {
        Ledger ledger = own.ledger.following(view.upstream().seenAfter(own.ledger.followed()));
        boolean isCovered = own.run != null || !view.covering().isEmpty();
        if (isCovered || !view.upstream().changedSince(own.ledger.followed())) {
            return new Triggering(ledger, own.run, own.skipped);
        }
        // Named after what was followed so far, so that the name stays until the ledger has the run.
        String key = "after" + view.pipeline().meta().generation() + own.ledger.followed();
        var run = new NewRun(ResourceNames.changeRun(view.pipeline().meta(), key), Trigger.AFTER, null);
        return new Triggering(ledger.requested(run.name(), view.revision()), run, own.skipped);
    }

    // The lake may have had these runs after the backup was taken, so to start them could double them.
    private static Optional<SlotPolicy.Skip> slotsBeforeRestore(
            Pipeline pipeline, @Nullable Schedule schedule, Ledger ledger) {
        if (schedule == null || Checkpoint.restored(pipeline).isEmpty()) {
            return Optional.empty();
        }
        Cron cron = SlotPolicy.cron(schedule);
        return cron.latest(ledger.scheduledUntil(), pipeline.meta().created())
                .map(
                        last -> new SlotPolicy.Skip(
                                cron.next(ledger.scheduledUntil()),
                                last,
                                "the pipeline was restored from a backup that has no finished run for them; backfill those that did not run"));
    }

    private static Ledger refreshed(PipelineView view, Specs.Accepted accepted, Instant now) {
        Pipeline pipeline = view.pipeline();
        Schedule schedule = accepted.spec().schedule();
        String scheduleKey = schedule == null ? null : schedule.cron() + " " + schedule.timeZone();
        Ledger before = Optional.ofNullable(pipeline.status().ledger())
                .or(() -> Checkpoint.restored(pipeline)
                        .map(saved -> saved.toLedger(accepted.specHash(), view.revision())))
                .orElseGet(() -> new Ledger(
                        accepted.specHash(), scheduleKey, pipeline.meta().created(), null, null, null, List.of()));
        // An edited schedule starts now, with no catch-up. scheduledUntil never moves back, even if the clock does.
        Instant scheduledUntil = Stream.concat(
                        Stream.of(
                                before.scheduledUntil(),
                                Objects.equals(scheduleKey, before.schedule()) ? Instant.MIN : now),
                        view.runs().stream().filter(Run::isScheduled).map(Run::runTime))
                .max(Comparator.naturalOrder())
                .orElseThrow();
        // A newer operator may hash the same spec differently, which must not count as a change.
        boolean edited =
                pipeline.status().observedGeneration() != pipeline.meta().generation();
        String definition = edited ? accepted.specHash() : before.definition();
        boolean createdRunPending =
                view.unfinished().stream().anyMatch(run -> run.meta().name().equals(before.createdRun()));
        // An unfinished run may execute this edit without a request for it, as under suspend. Then going back to
        // the requested definition is a change too.
        boolean superseded = !definition.equals(before.requestedDefinition())
                && !view.unfinished().isEmpty();
        return new Ledger(
                definition,
                scheduleKey,
                scheduledUntil,
                superseded ? null : before.requestedDefinition(),
                before.triedRevision(),
                createdRunPending ? before.createdRun() : null,
                before.followed());
    }

    private static Triggering onSchedule(PipelineView view, Schedule schedule, Ledger ledger, Instant now) {
        Instant busySince = view.unfinished().stream()
                .filter(Run::isScheduled)
                .map(run -> run.meta().created())
                .max(Comparator.naturalOrder())
                .orElse(null);
        SlotPolicy.Decision decision = SlotPolicy.decide(schedule, ledger.scheduledUntil(), busySince, now);
        if (decision instanceof SlotPolicy.Skip skip) {
            return new Triggering(ledger.advancedTo(skip.last()), null, skip);
        }
        if (decision instanceof SlotPolicy.Start start) {
            Meta meta = view.pipeline().meta();
            NewRun run = new NewRun(
                    ResourceNames.slotRun(meta.name(), meta.uid(), start.slot()), Trigger.SCHEDULE, start.slot());
            return new Triggering(ledger.advancedTo(start.slot()).requested(run.name(), view.revision()), run, null);
        }
        return new Triggering(ledger, null, null);
    }

    private static Triggering onChange(PipelineView view, Ledger ledger) {
        boolean changed = !ledger.definition().equals(ledger.requestedDefinition());
        boolean failed = view.unfinished().isEmpty()
                && view.lastFinished()
                        .filter(last -> last.phase() == Phase.FAILED)
                        .isPresent();
        boolean retriesAfterEdit =
                (failed || view.stuckChange().isPresent()) && !view.revision().equals(ledger.triedRevision());
        boolean halted = view.lastFinished()
                        .filter(last -> Boolean.TRUE.equals(last.halts()))
                        .isPresent()
                && view.revision().equals(ledger.triedRevision());
        boolean stopped = view.spec().filter(PipelineSpec::runsContinuously).isPresent()
                && view.unfinished().isEmpty()
                && !halted;
        boolean resumes = stopped || (!changed && lostItsSuccessor(view, ledger));
        if (!changed && !retriesAfterEdit && !resumes) {
            return new Triggering(ledger, null, null);
        }
        // A queued run executes the spec as it is when the run starts, so it covers this change too.
        Optional<Run> waiting = view.waitingChange();
        if (waiting.isPresent()) {
            return new Triggering(ledger.requested(waiting.get().meta().name(), view.revision()), null, null);
        }
        String triggerKey = view.revision()
                + view.lastFinished().map(PipelineStatus.FinishedRun::name).orElse("");
        // The previous run may have been deleted or cancelled while queued, which leaves lastFinished as it was.
        // The resource version still gives the new run a different name.
        if (resumes) {
            triggerKey += view.pipeline().meta().version();
        }
        NewRun run = new NewRun(ResourceNames.changeRun(view.pipeline().meta(), triggerKey), Trigger.CHANGE, null);
        return new Triggering(ledger.requested(run.name(), view.revision()), run, null);
    }

    /** Whether a continuous run would keep an old spec for ever, as the run for the new one was cancelled or deleted. */
    private static boolean lostItsSuccessor(PipelineView view, Ledger ledger) {
        return view.unfinished().size() == 1
                && view.active()
                        .filter(run -> run.isContinuous() && run.replacedBy().isEmpty())
                        .filter(run -> !ledger.definition().equals(run.status().definition()))
                        .isPresent();
    }
}
