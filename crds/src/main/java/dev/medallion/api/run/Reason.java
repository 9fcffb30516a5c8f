package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonProperty;

/** Why an attempt ended badly. */
public enum Reason {
    /** Bad SQL, a missing column or another fault in the spec. */
    @JsonProperty("InvalidDefinition")
    INVALID_DEFINITION,
    /** An expectation failed a table. */
    @JsonProperty("ExpectationFailed")
    EXPECTATION_FAILED,
    /** Input that cannot be used as it is: a missing path, a corrupt file, a value that breaks an expression. */
    @JsonProperty("InvalidInput")
    INVALID_INPUT,
    /** What the lake holds does not allow going on; the message names the table to refresh. */
    @JsonProperty("RefreshRequired")
    REFRESH_REQUIRED,
    /** Another process is writing to the lake. */
    @JsonProperty("LakeBusy")
    LAKE_BUSY,
    @JsonProperty("DriverOutOfMemory")
    DRIVER_OUT_OF_MEMORY,
    @JsonProperty("ExecutorOutOfMemory")
    EXECUTOR_OUT_OF_MEMORY,
    /** Anything else. */
    @JsonProperty("Error")
    ERROR
}
