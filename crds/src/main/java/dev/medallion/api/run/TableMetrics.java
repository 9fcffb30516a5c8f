package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** What Spark did for one table. */
public record TableMetrics(
        @JsonPropertyDescription("Bytes that tasks read from files.")
        long inputBytes,

        @JsonPropertyDescription("Bytes written to shuffles.")
        long shuffleBytes,

        @JsonPropertyDescription("Bytes spilled to disk for want of memory.")
        long spillBytes,

        @JsonPropertyDescription("Spark stages that ran.") long stages,
        @JsonPropertyDescription("Spark tasks that ran.") long tasks) {
    public static final TableMetrics NONE = new TableMetrics(0, 0, 0, 0, 0);
}
