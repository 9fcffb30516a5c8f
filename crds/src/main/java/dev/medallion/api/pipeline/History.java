package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Min;

/** How many finished runs are kept. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record History(
        @JsonPropertyDescription("Succeeded runs kept.") @Default("3") @Min(0)
        int succeeded,

        @JsonPropertyDescription("Failed and cancelled runs kept.") @Default("3") @Min(0)
        int failed) {}
