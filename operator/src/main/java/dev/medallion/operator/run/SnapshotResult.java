package dev.medallion.operator.run;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.run.AttemptResult;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.RunSpec;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.operator.pod.PodDefaults;
import dev.medallion.operator.pod.RunSnapshot;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.resource.Trigger;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The snapshot that a run executes, or why it has none. */
sealed interface SnapshotResult {
    record Available(RunSnapshot snapshot) implements SnapshotResult {}

    /** A reason whose action is WAIT keeps the run queued; any other fails it. */
    record Blocked(AttemptResult cause) implements SnapshotResult {}

    /** For a run with no stored snapshot: takes one from the pipeline's current spec. */
    static SnapshotResult fromPipeline(Run run, @Nullable Pipeline pipeline, Specs specs, PodDefaults defaults) {
        if (pipeline == null) {
            return blocked(
                    Reason.PIPELINE_NOT_FOUND,
                    "There is no MedallionPipeline '" + run.pipeline() + "' in this namespace; apply it");
        }
        Specs.ValidationResult validation = specs.of(pipeline);
        if (validation instanceof Specs.Rejected rejected) {
            return blocked(Reason.PIPELINE_INVALID, "Fix the pipeline first: " + rejected.message());
        }
        PipelineSpec spec = ((Specs.Accepted) validation).spec();
        PipelineStatus.Ledger ledger = pipeline.status().ledger();
        boolean isActive = pipeline.isActiveRun(run);
        if (!isActive && spec.suspend()) {
            return blocked(Reason.SUSPENDED, "The pipeline is suspended; set its spec.suspend to false");
        }
        // The spec hash in the ledger belongs to this spec only once observedGeneration has caught up.
        if (!isActive
                || ledger == null
                || pipeline.status().observedGeneration() != pipeline.meta().generation()) {
            return blocked(
                    Reason.AWAITING_TURN,
                    "Waiting for earlier runs of the pipeline, or for capacity under the limit on concurrent runs");
        }
        SpecReader.Result<RunSpec> result = SpecReader.run(run.spec());
        if (result instanceof SpecReader.Invalid<RunSpec> invalid) {
            return blocked(Reason.INVALID_DEFINITION, Specs.describe(invalid.problems()));
        }
        RunSpec wanted = ((SpecReader.Valid<RunSpec>) result).spec();
        List<ValidationError> problems = RunRules.problems(run, wanted, spec);
        if (!problems.isEmpty()) {
            return blocked(Reason.INVALID_DEFINITION, Specs.describe(problems));
        }
        // A run that a user creates for a continuous pipeline does its work and ends, and the continuous run then
        // resumes.
        RunRequest request = new RunRequest(
                run.meta().name(),
                run.meta().uid(),
                run.runTime(),
                Trigger.CHANGE.marks(run) || !spec.runsContinuously() ? spec : spec.triggered(),
                wanted.parameters(),
                wanted.tables(),
                wanted.fullRefresh(),
                wanted.action());
        return new Available(RunSnapshot.take(run, request, ledger.definition(), defaults));
    }

    /** Whoever may write ConfigMaps could have put another plan under the name. A run of release 0.1.0 has no hash. */
    static SnapshotResult fromConfigMap(Run run, ConfigMap stored) {
        String recorded = run.status().planHash();
        return recorded == null || recorded.equals(RunSnapshot.planHash(stored.getData()))
                ? new Available(RunSnapshot.of(stored))
                : blocked(
                        Reason.PLAN_CHANGED,
                        "ConfigMap " + stored.getMetadata().getName()
                                + " is not the plan that the operator made; find out who wrote it, and create a new run");
    }

    private static SnapshotResult blocked(Reason reason, String message) {
        return new Blocked(AttemptResult.of(reason, message));
    }
}
