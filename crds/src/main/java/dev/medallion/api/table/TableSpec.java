package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.step.Step;
import dev.medallion.api.step.StepKind;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One table: rows flow from its input through columns, steps and expect to write and export. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "[has(self.source), has(self.from), has(self.sql), has(self.python)].exists_one(x, x)",
        message = "give exactly one of source, from, sql and python")
public record TableSpec(
        @JsonPropertyDescription(
                "Lower-case letters, digits and underscores, starting with a letter. SQL knows the table as <layer>.<name>.")
        @Required
        @Pattern(TableName.PATTERN)
        @Size(max = 100)
        String name,

        @JsonPropertyDescription("What the table holds. Stored as the table's comment.") @Nullable
        String description,

        @JsonPropertyDescription(
                "The table's earlier name, in its layer or as <layer>.<name>. Rows, history, quarantine and progress move with it.")
        @Nullable
        String renamedFrom,

        @JsonPropertyDescription(
                "Descriptions by column name, stored as the columns' comments. It selects no column, and an edit rebuilds nothing.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        Map<String, String> describe,

        @JsonPropertyDescription(
                "Files, a table, a database or a topic to ingest. Give exactly one of source, from, sql and python.")
        @Nullable
        Source source,

        @JsonPropertyDescription("The table to read, as <layer>.<name>.") @Nullable
        String from,

        @JsonPropertyDescription("A Spark SQL query over the pipeline's tables. Write :name for a parameter.") @Nullable
        String sql,

        @JsonPropertyDescription(
                "Source code that defines table(spark, parameters) and returns a DataFrame. It reads a table with spark.table('silver.orders').")
        @Nullable
        String python,

        @JsonPropertyDescription("The tables that its Python reads without naming them in such a literal.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<String> reads,

        @JsonPropertyDescription(
                "Picks, renames and types input columns; the others are left out. A value that does not convert sends its row to quarantine.")
        List<ColumnSpec> columns,

        @JsonPropertyDescription(
                "Runs the steps as a stream with state: event-time windows and deduplication then read only new rows.")
        @Nullable
        Watermark watermark,

        @JsonPropertyDescription("Transformations, applied in order. Each is a map with one key.") @Size(max = 100)
        List<Step> steps,

        @JsonPropertyDescription("Rules that the rows must meet.") @Size(max = 100)
        List<Expectation> expect,

        @JsonPropertyDescription(
                "auto: the cheaper of an increment and a rebuild. incremental: an increment whatever the sizes, and an error if the definition has none. full: a rebuild whenever anything changed. Default: auto.")
        @Nullable
        Refresh refresh,

        @JsonPropertyDescription("How the rows are stored.") @Default("{}")
        Write write,

        @JsonPropertyDescription("Copies written after the table is published.")
        List<Export> export) {
    public enum Refresh {
        @JsonProperty("auto")
        AUTO,
        @JsonProperty("incremental")
        INCREMENTAL,
        @JsonProperty("full")
        FULL
    }

    public List<StepKind> stepKinds() {
        return steps.stream().map(Step::kind).toList();
    }
}
