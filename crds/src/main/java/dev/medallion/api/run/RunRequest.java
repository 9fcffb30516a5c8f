package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.pipeline.PipelineSpec;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the engine is asked to do. Read and write it with {@link ApiJson#MAPPER}.
 *
 * @param name the value of {@code run_id}
 * @param uid unique for all time, and the same on each attempt: a table that it committed is not built again
 * @param parameters overrides of the spec's parameters
 */
public record RunRequest(
        String name,
        String uid,
        Instant runTime,
        PipelineSpec spec,
        Map<String, String> parameters,
        List<String> tables,
        List<String> fullRefresh,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable RunAction action) {
    /** A run that builds tables. */
    public RunRequest(
            String name,
            String uid,
            Instant runTime,
            PipelineSpec spec,
            Map<String, String> parameters,
            List<String> tables,
            List<String> fullRefresh) {
        this(name, uid, runTime, spec, parameters, tables, fullRefresh, null);
    }

    public RunRequest withAction(@Nullable RunAction wanted) {
        return new RunRequest(name, uid, runTime, spec, parameters, tables, fullRefresh, wanted);
    }
}
