package dev.medallion.engine.transform.step;

import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.spark.sql.SqlScope;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What a step works with.
 *
 * @param inputName the table that the rows came from, by which a join condition may name them
 * @param evaluate takes rows that are marked with violations, and returns those that pass
 * @param analysisOnly whether only the plan is wanted, so that nothing should be computed
 * @param reads the tables that a Python step may read
 */
public record StepContext(
        SqlScope scope,
        String inputName,
        UnaryOperator<Dataset<Row>> evaluate,
        boolean analysisOnly,
        Set<String> reads) {
    public static StepContext of(
            TableSpec table, SqlScope scope, UnaryOperator<Dataset<Row>> evaluate, boolean analysisOnly) {
        return new StepContext(
                scope,
                table.from() == null ? "input" : table.from().strip(),
                evaluate,
                analysisOnly,
                table.reads().stream()
                        .filter(any -> table.python() == null)
                        .map(name -> name.strip().toLowerCase(Locale.ROOT))
                        .collect(Collectors.toSet()));
    }
}
