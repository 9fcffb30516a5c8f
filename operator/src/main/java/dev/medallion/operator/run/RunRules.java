package dev.medallion.operator.run;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunSpec;
import dev.medallion.api.validation.Nearest;
import dev.medallion.api.validation.ParameterRules;
import dev.medallion.api.validation.Problem;
import dev.medallion.operator.resource.LakeVolume;
import dev.medallion.operator.resource.Run;
import java.util.ArrayList;
import java.util.List;

/** What can be wrong with a run given its pipeline, found before a pod is spent on it. */
final class RunRules {
    private RunRules() {}

    static List<Problem> problems(Run run, RunSpec wanted, PipelineSpec spec) {
        List<Problem> problems = new ArrayList<>();
        if (wanted.runTime() != null && run.givenRunTime().isEmpty()) {
            problems.add(new Problem("spec.runTime", "is not a time; write it like 2026-03-01T00:00:00Z"));
        }
        problems.addAll(unknownTables("spec.tables", wanted.tables(), spec));
        problems.addAll(unknownTables("spec.fullRefresh", wanted.fullRefresh(), spec));
        problems.addAll(ParameterRules.reserved("spec.parameters", wanted.parameters()));
        problems.addAll(ParameterRules.unused(spec, wanted.parameters().keySet()));
        problems.addAll(ParameterRules.unknown(spec, wanted.parameters().keySet()));
        problems.addAll(LakeVolume.problems(spec, wanted.parameters()));
        return problems;
    }

    private static List<Problem> unknownTables(String field, List<String> names, PipelineSpec spec) {
        if (names.isEmpty()) {
            return List.of();
        }
        TableGraph graph = new TableGraph(spec);
        return names.stream()
                .filter(name -> graph.owner(name).isEmpty())
                .map(name -> new Problem(field, "unknown table '" + name + "'; " + Nearest.hint(name, graph.names())))
                .toList();
    }
}
