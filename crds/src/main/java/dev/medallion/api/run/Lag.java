package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** How far the tables of a continuous run are behind their sources. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Lag(
        @JsonPropertyDescription(
                "The longest that input now in the sources may have waited. 0 when the last look found nothing new.")
        long seconds,

        @JsonPropertyDescription("Kafka messages that were left for later batches, at the last look.")
        long messages) {}
