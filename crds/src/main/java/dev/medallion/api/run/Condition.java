package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.time.Instant;

/** One aspect of a resource's state, in the form that Kubernetes' tools know. */
public record Condition(
        @JsonPropertyDescription("The aspect.") String type,
        @JsonPropertyDescription("True, False or Unknown.") String status,
        @JsonPropertyDescription("Why, in one word.") String reason,
        @JsonPropertyDescription("Why, in one line.") String message,

        @JsonPropertyDescription("The generation of the spec that this describes.")
        long observedGeneration,

        @JsonPropertyDescription("When the status last changed.")
        Instant lastTransitionTime) {}
