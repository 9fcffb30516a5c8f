package dev.medallion.api.validation;

import dev.medallion.api.pipeline.PipelineSpec;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** Rules about the fields that only matter on a cluster. */
final class ClusterRules {
    private ClusterRules() {}

    static List<Problem> problems(PipelineSpec spec) {
        var problems = new ArrayList<Problem>();
        if (spec.executors().min() > spec.executors().max()) {
            problems.add(new Problem("spec.executors.min", "is above max; lower min or raise max"));
        }
        if (spec.schedule() != null
                && !ZoneId.getAvailableZoneIds().contains(spec.schedule().timeZone())) {
            problems.add(new Problem("spec.schedule.timeZone", "unknown zone; use an IANA name such as Europe/Berlin"));
        }
        return problems;
    }
}
