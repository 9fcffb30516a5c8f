package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import org.jspecify.annotations.Nullable;

/** What the operator knows of a pipeline. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record PipelineStatus(
        @JsonPropertyDescription("The generation of the spec that this status describes.") @Default("-1")
        long observedGeneration,

        @JsonPropertyDescription("The name of the latest run.") @Nullable
        String lastRun,

        @JsonPropertyDescription("When a run last succeeded.") @Nullable
        String lastSuccessTime,

        @JsonPropertyDescription("The schedule's next slot.") @Nullable
        String nextRunTime) {}
