package dev.medallion.api.validation;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.step.Step;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;

/** Rules about continuous pipelines, and about tables with a watermark. */
final class StreamRules {
    private StreamRules() {}

    static void pipeline(ValidationErrors found, PipelineSpec spec) {
        boolean continuous = spec.runsContinuously();
        found.at("schedule")
                .require(
                        !continuous || spec.schedule() == null,
                        "a continuous pipeline always runs; remove it, or use mode Triggered");
        found.at("after")
                .require(
                        !continuous || spec.after().isEmpty(),
                        "a continuous pipeline always runs; remove it, or use mode Triggered");
        found.at("timeout")
                .require(
                        !continuous || spec.timeout() == null,
                        "a continuous run has no end; remove it, and use freshness to notice a stall");
    }

    static void watermark(ValidationErrors found, TableSpec table) {
        ValidationErrors own = found.at("watermark");
        own.require(
                table.sql() == null && table.python() == null,
                "needs one input; use from, and put the query in a sql step");
        own.require(
                table.steps().stream().anyMatch(step -> is(step, StepKind.Category.STATEFUL)),
                "has nothing to do without an aggregate, dedupe, distinct or sql step; add one, or remove it");
        own.require(
                table.write().mode() == null || table.write().mode() == Write.Mode.MERGE,
                "leave write.mode out to add each window once it closes, or use merge to keep open ones current");
        own.require(
                table.expect().stream().noneMatch(rule -> rule.unique() != null && rule.rejectsRows()),
                "a unique that rejects rows needs all rows at once; use a dedupe step, or onViolation: fail");
        for (int i = 0; i < table.steps().size(); i++) {
            found.at("steps", i)
                    .require(
                            !is(table.steps().get(i), StepKind.Category.BLOCKING),
                            "needs all rows at once, which a table with a watermark never has; move it to a table that reads this one");
        }
    }

    private static boolean is(Step step, StepKind.Category category) {
        return step.kinds().stream().anyMatch(kind -> kind.category() == category);
    }
}
