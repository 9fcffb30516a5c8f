package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where tables live. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record LakeSpec(
        @JsonPropertyDescription(
                "The root of the tables: a folder or a Hadoop file system URI. A table lives at <path>/<layer>/<name>.")
        @Required
        @Size(min = 1)
        String path,

        @JsonPropertyDescription("The table format: delta or iceberg.") @Default("delta")
        Format format,

        @JsonPropertyDescription(
                "iceberg: the properties of a catalog, such as type and uri. Default: one that needs no server.")
        Map<String, String> catalog,

        @JsonPropertyDescription("delta: a Hive metastore or Glue, in which other tools then find the tables by name.")
        @Nullable
        Register register) {
    public enum Format {
        @JsonProperty("delta")
        DELTA,
        @JsonProperty("iceberg")
        ICEBERG
    }

    public boolean holdsDelta() {
        return format == Format.DELTA;
    }
}
