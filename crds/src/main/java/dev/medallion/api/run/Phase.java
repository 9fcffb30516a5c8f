package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonProperty;

/** Where a run is in its life. */
public enum Phase {
    @JsonProperty("Queued")
    QUEUED,
    @JsonProperty("Starting")
    STARTING,
    @JsonProperty("Running")
    RUNNING,
    @JsonProperty("Retrying")
    RETRYING,
    @JsonProperty("Succeeded")
    SUCCEEDED,
    @JsonProperty("Failed")
    FAILED,
    @JsonProperty("Cancelled")
    CANCELLED
}
