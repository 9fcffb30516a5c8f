package dev.medallion.operator.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.resource.PipelineStatus.FinishedRun;
import dev.medallion.api.resource.PipelineStatus.Ledger;
import dev.medallion.api.run.Condition;
import dev.medallion.api.run.Phase;
import dev.medallion.operator.attempt.RetryPolicy;
import dev.medallion.operator.resource.Conditions;
import dev.medallion.operator.resource.NewRun;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.resource.Trigger;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A pipeline's conditions and state, as they are once a decision has been carried out. */
record PipelineConditions(
        PipelineView view,
        @Nullable Run active,
        @Nullable Ledger ledger,
        @Nullable NewRun created,
        @Nullable Instant lastSuccess,
        Instant now) {

    private static final String SUCCEEDED = "Succeeded";
    private static final String FRESH = "Fresh";
    private static final String DEGRADED = "Degraded";

    List<Condition> toList() {
        Pipeline pipeline = view.pipeline();
        Conditions conditions =
                new Conditions(pipeline.status().conditions(), pipeline.meta().generation(), now);
        String problems = view.validation() instanceof Specs.Rejected rejected ? rejected.message() : "";
        String reason = problems.isEmpty() ? "Accepted" : "InvalidSpec";
        List<String> missing = view.upstream().missing();
        conditions.set(
                "Ready",
                problems.isEmpty(),
                reason,
                problems.isEmpty() && !missing.isEmpty()
                        ? "spec.after: there is no pipeline " + String.join(", ", missing)
                                + " in this namespace; apply it, or correct the name"
                        : problems);
        conditions.set("Stalled", !problems.isEmpty(), reason, problems);
        conditions.set(
                "Running",
                active != null,
                active == null ? "NoActiveRun" : "ActiveRun",
                active == null ? "" : "Run " + active.meta().name());
        succeeded(conditions);
        freshUntil().ifPresent(until -> fresh(conditions, until));
        if (view.spec().filter(PipelineSpec::runsContinuously).isPresent()) {
            degraded(conditions);
        }
        return conditions.toList();
    }

    String state() {
        PipelineSpec spec = view.spec().orElse(null);
        if (spec == null) {
            return "Invalid";
        }
        if (active != null) {
            return active.awaitsAdmission() ? "Queued" : "Running";
        }
        if (spec.suspend()) {
            return "Suspended";
        }
        if (created != null || !view.unfinished().isEmpty()) {
            return "Queued";
        }
        return view.lastFinished()
                .map(last -> ApiJson.MAPPER.convertValue(last.phase(), String.class))
                .orElse("Idle");
    }

    /** A pipeline that has never succeeded has that long from its creation. */
    Optional<Instant> freshUntil() {
        Instant since = requireNonNullElse(lastSuccess, view.pipeline().meta().created());
        return view.spec().map(PipelineSpec::freshness).map(freshness -> since.plus(freshness.duration()));
    }

    // The result of an earlier spec never counts for this one, or `kubectl wait` would pass too soon.
    private void succeeded(Conditions conditions) {
        FinishedRun last = view.lastFinished().orElse(null);
        if (view.spec().isEmpty() || ledger == null) {
            conditions.setUnknown(SUCCEEDED, "InvalidSpec", "This spec cannot run");
        } else if (last == null || !ledger.definition().equals(last.definition()) || isRunningAChange()) {
            conditions.setUnknown(SUCCEEDED, "AwaitingRun", "No run of this spec has finished yet");
        } else {
            conditions.set(
                    SUCCEEDED,
                    last.phase() == Phase.SUCCEEDED,
                    last.reason().label(),
                    "Run " + last.name() + ": " + last.message());
        }
    }

    // A continuous run never fails for good, so Succeeded cannot tell that it keeps crashing.
    private void degraded(Conditions conditions) {
        Optional.ofNullable(active)
                .flatMap(run -> RetryPolicy.crashLoop(run.status(), now))
                .ifPresentOrElse(
                        last -> conditions.set(
                                DEGRADED, true, "CrashLoop", "The driver keeps failing: " + last.message()),
                        () -> conditions.set(DEGRADED, false, "NoCrashLoop", ""));
    }

    private boolean isRunningAChange() {
        return (created != null && created.trigger() == Trigger.CHANGE)
                || view.unfinished().stream().anyMatch(Trigger.CHANGE::marks);
    }

    private void fresh(Conditions conditions, Instant until) {
        if (!now.isBefore(until)) {
            conditions.set(
                    FRESH, false, "Stale", "A success was due by " + until + "; see why the latest runs fail or wait");
        } else if (lastSuccess == null) {
            conditions.setUnknown(FRESH, "AwaitingRun", "The first success is due by " + until);
        } else {
            conditions.set(FRESH, true, "RecentSuccess", "The next success is due by " + until);
        }
    }
}
