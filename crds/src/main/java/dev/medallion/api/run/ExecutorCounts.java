package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** How many executor pods a run has. */
public record ExecutorCounts(
        @JsonPropertyDescription("Executor pods that are running.")
        int running,

        @JsonPropertyDescription("Executor pods that have not started yet.")
        int pending,

        @JsonPropertyDescription("The most that ran at one time.")
        int peak) {}
