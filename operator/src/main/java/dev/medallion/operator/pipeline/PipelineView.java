package dev.medallion.operator.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.resource.PipelineStatus.FinishedRun;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunStatus;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.resource.Trigger;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The observed state of a pipeline.
 *
 * @param runs in execution order; those that the status names are present unless a live read found them deleted
 */
record PipelineView(Pipeline pipeline, Specs.ValidationResult validation, List<Run> runs, Upstream upstream) {
    // Creation times have whole seconds, so a backfill that was applied at once is ordered by run time.
    private static final Comparator<Run> ORDER = Comparator.comparing(
                    (Run run) -> run.meta().created())
            .thenComparing(Run::runTime)
            .thenComparing(run -> run.meta().name());

    /** Leaves out runs that are being deleted, and those of an earlier pipeline of the same name. */
    static PipelineView of(
            Pipeline pipeline, Specs.ValidationResult validation, Collection<Run> runs, Upstream upstream) {
        String uid = pipeline.meta().uid();
        return new PipelineView(
                pipeline,
                validation,
                runs.stream()
                        .filter(run -> !run.meta().deleting()
                                && run.owningPipelineUid().orElse(uid).equals(uid))
                        .sorted(ORDER)
                        .toList(),
                upstream);
    }

    /** What would be observed once this status is written and the run exists. */
    PipelineView after(PipelineStatus status, Run created) {
        Stream<Run> others = runs.stream()
                .filter(run -> !run.meta().name().equals(created.meta().name()));
        return of(
                new Pipeline(pipeline.meta(), pipeline.spec(), status),
                validation,
                Stream.concat(others, Stream.of(created)).toList(),
                upstream);
    }

    Optional<PipelineSpec> spec() {
        return validation instanceof Specs.Accepted accepted ? Optional.of(accepted.spec()) : Optional.empty();
    }

    List<Run> unfinished() {
        // A restored run ends by itself, without a turn.
        return runs.stream().filter(run -> !run.finished() && !run.isRestored()).toList();
    }

    /** The active run, unless it has finished. */
    Optional<Run> active() {
        return unfinished().stream().filter(pipeline::isActiveRun).findFirst();
    }

    /** The active run, if a change triggered it and it is stuck. */
    Optional<Run> stuckChange() {
        return active().filter(run -> Trigger.CHANGE.marks(run) && run.isStuck());
    }

    /** The queued runs that a change or another pipeline triggered. They will read later changes too. */
    List<Run> covering() {
        return unfinished().stream()
                .filter(run -> Trigger.CHANGE.marks(run) || Trigger.AFTER.marks(run))
                .filter(run -> run.mayStillStart() && !pipeline.isActiveRun(run))
                .toList();
    }

    /** A queued run that a change triggered. */
    Optional<Run> waitingChange() {
        return covering().stream().filter(Trigger.CHANGE::marks).findFirst();
    }

    /** The active run, if it has finished and the pipeline's status does not show that yet. */
    Optional<Run> justFinished() {
        return runs.stream()
                .filter(run -> run.finished() && pipeline.isActiveRun(run))
                .findFirst();
    }

    /** The run that becomes active as soon as there is capacity. */
    Optional<Run> nextQueued() {
        boolean mayStart =
                active().isEmpty() && spec().filter(spec -> !spec.suspend()).isPresent();
        return mayStart ? unfinished().stream().filter(Run::mayStillStart).findFirst() : Optional.empty();
    }

    /** An action says nothing of whether the tables are up to date. */
    Optional<FinishedRun> lastFinished() {
        return justFinished()
                .filter(run -> !run.isAction())
                .map(this::summary)
                .or(() -> Optional.ofNullable(pipeline.status().lastFinished()))
                .or(() -> Checkpoint.restored(pipeline).map(Checkpoint::lastFinished));
    }

    /** Changes with any edit of the spec or the labels. */
    String revision() {
        return pipeline.meta().generation() + "-"
                + ResourceNames.hash(new TreeMap<>(pipeline.meta().labels()).toString());
    }

    // A run that ended before it had a snapshot is attributed to the current spec, against which it was validated.
    private FinishedRun summary(Run run) {
        RunStatus status = run.status();
        PipelineStatus.Ledger ledger = pipeline.status().ledger();
        return new FinishedRun(
                run.meta().name(),
                requireNonNullElse(status.phase(), Phase.FAILED),
                requireNonNullElse(status.reason(), Reason.ERROR),
                requireNonNullElse(status.message(), ""),
                status.definition() == null && ledger != null ? ledger.definition() : status.definition(),
                requireNonNullElse(status.rowsWritten(), 0L),
                requireNonNullElse(status.rowsQuarantined(), 0L),
                halts(run) ? true : null);
    }

    /** Whether another continuous run would end the same way, or is not wanted. */
    private boolean halts(Run run) {
        Reason reason = run.status().reason();
        boolean meantToBeContinuous = run.isContinuous()
                || (Trigger.CHANGE.marks(run)
                        && run.status().attempts().isEmpty()
                        && spec().filter(PipelineSpec::runsContinuously).isPresent());
        return meantToBeContinuous && reason != Reason.STOPPED && reason != Reason.REPLACED;
    }
}
