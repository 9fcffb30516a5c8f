package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.time.Instant;

/** The latest batch of a continuous run that changed a table. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record LastBatch(
        @JsonPropertyDescription("How many batches of this attempt have changed a table.")
        long number,

        @JsonPropertyDescription("When the batch ended.") Instant time,
        @JsonPropertyDescription("How long the batch took.") String duration,

        @JsonPropertyDescription("Rows that the batch took from sources.")
        long rowsRead) {}
