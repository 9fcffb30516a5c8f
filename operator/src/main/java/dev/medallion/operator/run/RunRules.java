package dev.medallion.operator.run;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.RunSpec;
import dev.medallion.api.validation.ActionRules;
import dev.medallion.api.validation.RequestRules;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.operator.resource.LakeVolume;
import dev.medallion.operator.resource.Run;
import java.util.ArrayList;
import java.util.List;

/** Validates a run against its pipeline, before a pod is created for it. */
final class RunRules {
    private RunRules() {}

    static List<ValidationError> problems(Run run, RunSpec wanted, PipelineSpec spec) {
        List<ValidationError> problems = new ArrayList<>();
        if (wanted.runTime() != null && run.givenRunTime().isEmpty()) {
            problems.add(new ValidationError("spec.runTime", "is not a time; write it like 2026-03-01T00:00:00Z"));
        }
        RequestRules.problems(spec, wanted.parameters(), wanted.tables(), wanted.fullRefresh())
                .forEach(problem -> problems.add(
                        problem.field().startsWith("spec.")
                                ? problem
                                : new ValidationError("spec." + problem.field(), problem.message())));
        RunAction action = wanted.action();
        if (action != null && !spec.allowActions().contains(action.type())) {
            problems.add(new ValidationError(
                    "spec.action",
                    "the pipeline does not permit " + action.type() + "; add it to the pipeline's spec.allowActions"));
        } else if (action != null) {
            ActionRules.problems(
                            spec,
                            action,
                            !wanted.tables().isEmpty() || !wanted.fullRefresh().isEmpty())
                    .forEach(
                            problem -> problems.add(new ValidationError("spec." + problem.field(), problem.message())));
        }
        problems.addAll(LakeVolume.problems(spec, wanted.parameters()));
        return problems;
    }
}
