package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;

/** Where tables live. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Lake(
        @JsonPropertyDescription(
                "The root of the tables: a folder or a Hadoop file system URI. A table lives at <path>/<layer>/<name>.")
        @Required
        @Size(min = 1)
        String path,

        @JsonPropertyDescription("The table format.") @Default("delta")
        Format format) {
    public enum Format {
        @JsonProperty("delta")
        DELTA
    }
}
