package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.util.List;

/** Whom to tell of what. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Notify(
        @JsonPropertyDescription("The name of one of the chart's notify.channels.") @Required
        String channel,

        @JsonPropertyDescription("Any of Failed, Recovered, Stale and Succeeded. Default: the first three.")
        List<When> when) {
    public enum When {
        @JsonProperty("Failed")
        FAILED,
        @JsonProperty("Recovered")
        RECOVERED,
        @JsonProperty("Stale")
        STALE,
        @JsonProperty("Succeeded")
        SUCCEEDED
    }

    public boolean wants(When event) {
        return when.isEmpty() ? event != When.SUCCEEDED : when.contains(event);
    }
}
