package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A copy of a published table. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Export(
        @JsonPropertyDescription("csv, json, parquet, jdbc or kafka.") @Required
        Format format,

        @JsonPropertyDescription(
                "A folder, or one file if the path ends in the format's extension. ${name} is a parameter. jdbc and kafka have none.")
        @Nullable
        String path,

        @JsonPropertyDescription(
                "Spark's writer options. For csv, escapeFormulas: true keeps cells that look like formulas as text in a spreadsheet.")
        Map<String, String> options,

        @JsonPropertyDescription("overwrite replaces the export; append adds the rows that the table gained.")
        @Default("overwrite")
        Mode mode,

        @JsonPropertyDescription("Columns by which the export is split into folders.")
        List<String> partitionBy) {
    public enum Format {
        @JsonProperty("csv")
        CSV,
        @JsonProperty("json")
        JSON,
        @JsonProperty("parquet")
        PARQUET,
        @JsonProperty("jdbc")
        JDBC,
        @JsonProperty("kafka")
        KAFKA
    }

    public enum Mode {
        @JsonProperty("overwrite")
        OVERWRITE,
        @JsonProperty("append")
        APPEND
    }
}
