package dev.medallion.api.step;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One transformation as it is written. Exactly one field is set. */
@JsonInclude(JsonInclude.Include.NON_NULL)
// A sum, since exists_one would pass the API server's cost limit on a pipeline with the most tables.
@ValidationRule(
        value =
                "(has(self.filter) ? 1 : 0) + (has(self.select) ? 1 : 0) + (has(self.derive) ? 1 : 0) + (has(self.drop) ? 1 : 0) + (has(self.rename) ? 1 : 0) + (has(self.distinct) ? 1 : 0) + (has(self.dedupe) ? 1 : 0) + (has(self.join) ? 1 : 0) + (has(self.aggregate) ? 1 : 0) + (has(self.window) ? 1 : 0) + (has(self.pivot) ? 1 : 0) + (has(self.union) ? 1 : 0) + (has(self.intersect) ? 1 : 0) + (has(self.except) ? 1 : 0) + (has(self.explode) ? 1 : 0) + (has(self.flatten) ? 1 : 0) + (has(self.parseJson) ? 1 : 0) + (has(self.sort) ? 1 : 0) + (has(self.repartition) ? 1 : 0) + (has(self.sql) ? 1 : 0) + (has(self.custom) ? 1 : 0) + (has(self.python) ? 1 : 0) == 1",
        message = "a step has exactly one key; start each step with its own dash")
public record Step(
        @JsonPropertyDescription("Keeps the rows for which this expression is true.") @Nullable
        String filter,

        @JsonPropertyDescription("The columns to keep, each a name or 'expr AS name'.") @Nullable
        List<String> select,

        @JsonPropertyDescription("Columns to add or replace, in order, each 'expr AS name'.") @Nullable
        List<String> derive,

        @JsonPropertyDescription("Columns to leave out.") @Nullable
        List<String> drop,

        @JsonPropertyDescription("New column names by old name.") @Nullable
        Map<String, String> rename,

        @JsonPropertyDescription("true keeps one of each set of equal rows. Ingestion columns are not compared.")
        @Nullable
        Boolean distinct,

        @JsonPropertyDescription("Keeps the first row of each key.") @Nullable
        Dedupe dedupe,

        @JsonPropertyDescription("Joins another table.") @Nullable
        Join join,

        @JsonPropertyDescription("Groups rows and computes aggregates.") @Nullable
        Aggregate aggregate,

        @JsonPropertyDescription("Adds columns computed over a window of rows.") @Nullable
        Window window,

        @JsonPropertyDescription("Turns a column's values into columns.") @Nullable
        Pivot pivot,

        @JsonPropertyDescription("Adds the rows of this table. Columns match by name; a missing one is null.") @Nullable
        String union,

        @JsonPropertyDescription("Keeps the distinct rows that this table has too. Columns match by name.") @Nullable
        String intersect,

        @JsonPropertyDescription("Keeps the distinct rows that this table lacks. Columns match by name.") @Nullable
        String except,

        @JsonPropertyDescription("Makes a row of each element of an array or map.") @Nullable
        Explode explode,

        @JsonPropertyDescription("Struct columns to replace by their fields, each named <column>_<field>.") @Nullable
        List<String> flatten,

        @JsonPropertyDescription("Parses a column of JSON text. A row whose text does not parse is quarantined.")
        @Nullable
        ParseJson parseJson,

        @JsonPropertyDescription("Sort keys, such as 'total DESC'.") @Nullable
        List<String> sort,

        @JsonPropertyDescription("Repartitions the rows.") @Nullable
        Repartition repartition,

        @JsonPropertyDescription("A query in which input is the rows so far.") @Nullable
        String sql,

        @JsonPropertyDescription("Applies a Java class from jars.") @Nullable
        Custom custom,

        @JsonPropertyDescription("Applies a Python function.") @Nullable
        PythonStep python) {
    /** What the fields that are set stand for. A step that passed validation has exactly one. */
    public List<StepKind> kinds() {
        return Stream.<Optional<? extends StepKind>>of(
                        Optional.ofNullable(filter).map(StepKind.Filter::new),
                        Optional.ofNullable(select).map(StepKind.Select::new),
                        Optional.ofNullable(derive).map(StepKind.Derive::new),
                        Optional.ofNullable(drop).map(StepKind.Drop::new),
                        Optional.ofNullable(rename).map(StepKind.Rename::new),
                        Optional.ofNullable(distinct).map(StepKind.Distinct::new),
                        Optional.ofNullable(dedupe),
                        Optional.ofNullable(join),
                        Optional.ofNullable(aggregate),
                        Optional.ofNullable(window),
                        Optional.ofNullable(pivot),
                        Optional.ofNullable(union).map(StepKind.Union::new),
                        Optional.ofNullable(intersect).map(StepKind.Intersect::new),
                        Optional.ofNullable(except).map(StepKind.Except::new),
                        Optional.ofNullable(explode),
                        Optional.ofNullable(flatten).map(StepKind.Flatten::new),
                        Optional.ofNullable(parseJson),
                        Optional.ofNullable(sort).map(StepKind.Sort::new),
                        Optional.ofNullable(repartition),
                        Optional.ofNullable(sql).map(StepKind.Sql::new),
                        Optional.ofNullable(custom),
                        Optional.ofNullable(python))
                .<StepKind>flatMap(Optional::stream)
                .toList();
    }

    public StepKind kind() {
        return kinds().get(0);
    }
}
