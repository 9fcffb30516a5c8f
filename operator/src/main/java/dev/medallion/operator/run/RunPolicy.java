package dev.medallion.operator.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.run.Attempt;
import dev.medallion.api.run.AttemptResult;
import dev.medallion.api.run.DriverProgress;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import dev.medallion.api.unit.Memory;
import dev.medallion.operator.attempt.FailureAction;
import dev.medallion.operator.attempt.Kueue;
import dev.medallion.operator.attempt.RetryPolicy;
import dev.medallion.operator.attempt.TerminationReasons;
import dev.medallion.operator.pod.Pods;
import dev.medallion.operator.pod.RunSnapshot;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.run.RunStep.Report;
import io.fabric8.kubernetes.api.model.Pod;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides the next step of an unfinished run.
 *
 * <p>Each fact goes into the status before anything is done about it: an attempt before its pod is created, its end
 * before its pods are stopped. A crash between any two writes therefore loses nothing.
 */
final class RunPolicy {
    /** For causes that change without an event that the operator watches. */
    private static final Duration POLL = Duration.ofSeconds(5);

    private final RunView view;
    private final Run run;
    private final Instant now;
    private final RunStatusDraft draft;

    RunPolicy(RunView view, Instant now) {
        this.view = view;
        this.run = view.run();
        this.now = now;
        this.draft = new RunStatusDraft(run, now);
    }

    RunStep decide() {
        if (run.isRestored()) {
            return finish(
                    AttemptResult.of(
                            Reason.RESTORED,
                            "Restored from a backup that was taken after it had started, so it is not run again; to repeat it, create a run with another name"));
        }
        Attempt attempt = run.lastAttempt().orElse(null);
        if (attempt == null) {
            return queued();
        }
        if (attempt.endTime() != null) {
            return ended(attempt);
        }
        return RunView.driver(view.pods(), attempt)
                .<RunStep>map(driver -> withDriverPod(attempt, driver))
                .orElseGet(() -> withoutPod(attempt));
    }

    Report launched(RunSnapshot snapshot, Attempt attempt) {
        return report(draft.attempt(attempt.withPod()).snapshot(snapshot).starting(snapshot), now.plus(POLL));
    }

    Report notLaunched(Attempt attempt, AttemptResult cause) {
        return FailureAction.of(cause.reason()) == FailureAction.WAIT
                ? starting(attempt, cause, true)
                : end(attempt, cause);
    }

    private RunStep queued() {
        Optional<AttemptResult> stop = stopRequested();
        if (stop.isPresent()) {
            return finish(stop.get());
        }
        if (view.snapshotResult() instanceof SnapshotResult.Blocked blocked) {
            return FailureAction.of(blocked.cause().reason()) == FailureAction.WAIT
                    ? report(draft.phase(Phase.QUEUED, blocked.cause()), null)
                    : finish(blocked.cause());
        }
        RunSnapshot snapshot = view.snapshot().orElseThrow();
        draft.snapshot(snapshot);
        return begin(
                snapshot,
                1,
                snapshot.spec().driver().memory(),
                snapshot.spec().executors().memory());
    }

    private Report begin(RunSnapshot snapshot, int number, Memory driverMemory, Memory executorMemory) {
        Attempt attempt = new Attempt(
                number,
                ResourceNames.driver(run.meta(), number),
                false,
                driverMemory,
                executorMemory,
                now,
                null,
                null,
                null);
        return report(draft.attempt(attempt).starting(snapshot), null);
    }

    private RunStep withoutPod(Attempt attempt) {
        Optional<AttemptResult> stop = stopRequested();
        if (stop.isPresent() || attempt.podCreated()) {
            return end(attempt, stop.orElseGet(() -> TerminationReasons.deleted(attempt.podName())));
        }
        if (view.snapshotResult() instanceof SnapshotResult.Blocked blocked) {
            return notLaunched(attempt, blocked.cause());
        }
        RunSnapshot snapshot = view.snapshot().orElseThrow();
        // The pipeline may have been edited since the attempt was recorded, and a plan is stored only after its hash.
        return snapshot.planHash().equals(run.status().planHash())
                ? new RunStep.Launch(snapshot, attempt)
                : report(draft.snapshot(snapshot), now);
    }

    private Report withDriverPod(Attempt recorded, Pod driver) {
        boolean queued = Pods.isGated(driver) && !Pods.hasEnded(driver, now);
        // Both timeouts count from the admission.
        Attempt attempt = run.awaitsAdmission() && !queued ? recorded.withPod().startedAt(now) : recorded.withPod();
        DriverProgress progress = Pods.progress(driver);
        draft.attempt(attempt)
                .progress(progress)
                .advice(Kueue.advice(driver))
                .executors(RunView.executors(view.pods(), attempt));
        view.snapshot().ifPresent(draft::snapshot);
        if (Pods.hasEnded(driver, now)) {
            AttemptResult result = TerminationReasons.of(driver);
            draft.tables(result.tables());
            Optional<RunSnapshot> snapshot = view.snapshot();
            // After a success with no pod left to stop, one write ends both the attempt and the run.
            if (result.reason() == Reason.SUCCEEDED
                    && snapshot.isPresent()
                    && view.pods().stream().noneMatch(pod -> Pods.mayStillRun(pod, now))) {
                draft.attempt(attempt.ended(now, result.reason(), result.message()))
                        .advice(RetryPolicy.advice(attempt, snapshot.get().spec()));
                return finish(result);
            }
            return end(attempt, result);
        }
        Optional<AttemptResult> stop = stopRequested();
        if (stop.isPresent()) {
            return end(attempt, stop.get());
        }
        if (queued) {
            return report(draft.phase(Phase.QUEUED, view.pendingCause()), null);
        }
        if (!Pods.isRunning(driver)) {
            return starting(attempt, view.pendingCause(), driver.getSpec().getNodeName() != null);
        }
        if (Pods.isDeleting(driver)) {
            return report(draft.phase(Phase.RUNNING, LostPods.stopping(driver, now)), now.plus(POLL));
        }
        if (Pods.isOnUnreachableNode(driver)) {
            return report(draft.phase(Phase.RUNNING, LostPods.unreachable(driver)), now.plus(POLL));
        }
        Instant awaited = progress.awaitingExecutorsSince();
        return awaited == null ? working(attempt) : awaitingExecutors(attempt, awaited);
    }

    private Report working(Attempt attempt) {
        AttemptResult shortage = Optional.ofNullable(view.pendingCause())
                .map(cause ->
                        AttemptResult.of(Reason.SHORT_OF_EXECUTORS, "Not every executor can start: " + cause.message()))
                .orElse(null);
        boolean settled = RunView.executors(view.pods(), attempt).stream()
                .allMatch(pod -> Pods.isRunning(pod) && !Pods.isDeleting(pod));
        return report(draft.phase(Phase.RUNNING, shortage), settled ? null : now.plus(POLL));
    }

    private Report starting(Attempt attempt, @Nullable AttemptResult pendingCause, boolean poll) {
        Instant deadline = startDeadline(attempt.startTime());
        if (!now.isBefore(deadline)) {
            return end(attempt, startTimeout("The driver did not start", pendingCause));
        }
        return report(draft.phase(Phase.STARTING, pendingCause), poll ? now.plus(POLL) : deadline);
    }

    private Report awaitingExecutors(Attempt attempt, Instant since) {
        // The time comes from the driver and is not trusted: one far in the future could overflow.
        if (since.isBefore(now) && !now.isBefore(startDeadline(since))) {
            return end(attempt, noExecutor(view.pendingCause()));
        }
        AttemptResult cause = requireNonNullElse(
                view.pendingCause(),
                AttemptResult.of(Reason.AWAITING_EXECUTORS, "There is work, and no executor is running yet"));
        return report(draft.phase(Phase.RUNNING, cause), now.plus(POLL));
    }

    private Report ended(Attempt attempt) {
        draft.executors(RunView.executors(view.pods(), attempt));
        Optional<Pod> unstopped =
                view.pods().stream().filter(pod -> Pods.mayStillRun(pod, now)).findFirst();
        if (unstopped.isPresent()) {
            return report(
                    draft.phase(requireNonNull(run.status().phase()), LostPods.stopping(unstopped.get(), now)),
                    now.plus(POLL));
        }
        AttemptResult last = AttemptResult.of(requireNonNull(attempt.reason()), String.valueOf(attempt.message()));
        RunSnapshot snapshot = view.snapshot().orElse(null);
        if (snapshot != null && last.reason() == Reason.SUCCEEDED) {
            draft.advice(RetryPolicy.advice(attempt, snapshot.spec()));
        }
        if (last.reason() != Reason.SUCCEEDED
                && view.snapshotResult() instanceof SnapshotResult.Blocked blocked
                && blocked.cause().reason() == Reason.PLAN_CHANGED) {
            return finish(blocked.cause());
        }
        if (snapshot == null || FailureAction.of(last.reason(), snapshot.spec()) == FailureAction.FINISH) {
            return finish(last);
        }
        return stopRequested().map(this::finish).orElseGet(() -> retry(last, snapshot));
    }

    private Report retry(AttemptResult last, RunSnapshot snapshot) {
        List<Attempt> attempts = run.status().attempts();
        RetryPolicy.RetryDecision decision = RetryPolicy.after(attempts, snapshot.spec());
        if (decision instanceof RetryPolicy.Retry retry) {
            return now.isBefore(retry.time())
                    ? report(draft.phase(Phase.RETRYING, last).nextAttempt(retry.time()), retry.time())
                    : begin(
                            snapshot,
                            attempts.get(attempts.size() - 1).number() + 1,
                            retry.driverMemory(),
                            retry.executorMemory());
        }
        return finish(((RetryPolicy.Finish) decision).outcome());
    }

    private Optional<AttemptResult> stopRequested() {
        if (run.isCancelRequested()) {
            return Optional.of(
                    AttemptResult.of(Reason.CANCELLED, "Cancelled on request; tables that were published stay"));
        }
        if (run.isContinuous() && view.suspended()) {
            return Optional.of(AttemptResult.of(
                    Reason.STOPPED, "The pipeline is suspended; a new run continues from here when it is resumed"));
        }
        return run.replacedBy()
                .map(successor -> AttemptResult.of(Reason.REPLACED, "Replaced by " + successor + "; follow that run"))
                .or(() -> deadline()
                        .filter(deadline -> !now.isBefore(deadline))
                        .map(deadline -> AttemptResult.of(
                                Reason.TIMEOUT,
                                "Not finished by " + deadline
                                        + "; raise spec.timeout, or give the run more executors")));
    }

    private Optional<Instant> deadline() {
        return view.snapshot().flatMap(snapshot -> RunDeadline.of(run, snapshot.spec()));
    }

    // A run whose pipeline became invalid before its snapshot was stored has no startTimeout.
    private Instant startDeadline(Instant since) {
        return view.snapshot()
                .map(snapshot -> since.plus(snapshot.spec().startTimeout().duration()))
                .orElse(now.plus(POLL));
    }

    private static AttemptResult startTimeout(String what, @Nullable AttemptResult pendingCause) {
        String cause = pendingCause == null ? "see the events of the run's pods" : pendingCause.message();
        return AttemptResult.of(Reason.START_TIMEOUT, what + " within spec.startTimeout: " + cause);
    }

    // Drivers could hold all of a queue's quota, and each wait for an executor for ever.
    private static AttemptResult noExecutor(@Nullable AttemptResult pendingCause) {
        return pendingCause != null && pendingCause.reason() == Reason.AWAITING_ADMISSION
                ? AttemptResult.of(
                        Reason.REQUEUED,
                        "No executor was admitted within spec.startTimeout, so the driver gave its quota back; if that recurs, raise the queue's quota")
                : startTimeout("No executor started", pendingCause);
    }

    private Report end(Attempt attempt, AttemptResult outcome) {
        return report(draft.attempt(attempt.ended(now, outcome.reason(), outcome.message())), now);
    }

    private Report finish(AttemptResult outcome) {
        return new Report(draft.finish(outcome).build(), null);
    }

    private Report report(RunStatusDraft status, @Nullable Instant recheck) {
        Instant earliest = Stream.concat(Stream.ofNullable(recheck), deadline().filter(now::isBefore).stream())
                .min(Comparator.naturalOrder())
                .orElse(null);
        return new Report(status.build(), earliest);
    }
}
