package dev.medallion.engine.transform.quality;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_contains;
import static org.apache.spark.sql.functions.array_remove;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.when;

import dev.medallion.api.table.Expectation;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The columns that record what is to become of each row. The first rule set that rejects a row settles its outcome;
 * later ones do not evaluate it.
 */
public final class ViolationColumns {
    static final String OUTCOME = Columns.INTERNAL + "outcome";
    static final String VIOLATIONS = Columns.INTERNAL + "violations";
    static final String RECORD = Columns.INTERNAL + "record";
    static final int PASS = 0;
    static final int DROP = 1;
    static final int QUARANTINE = 2;

    /** Added to an outcome that an earlier set of rules settled. */
    static final int EARLIER = 3;

    /** A named test of a row; {@code violated} is never null. */
    public record Rule(String name, Column violated, Expectation.Action action) {}

    private ViolationColumns() {}

    /** Marks the rows with their violations of the rules. A rejected row is recorded as it is now. */
    public static Dataset<Row> byRules(Dataset<Row> rows, List<Rule> rules) {
        return byRules(rows, rules, json(rows));
    }

    public static Dataset<Row> byRules(Dataset<Row> rows, List<Rule> rules, Column record) {
        // Not array_compact, whose lambda would switch off code generation for the whole stage.
        Column violations = array_remove(
                array(rules.stream()
                        .map(rule -> when(rule.violated(), lit(rule.name())).otherwise(""))
                        .toArray(Column[]::new)),
                "");
        Column any = not(Frames.all(rules.stream().map(rule -> not(rule.violated()))));
        return mark(
                rows,
                when(any, violations),
                broken -> when(breaks(broken, rules, Expectation.Action.QUARANTINE), QUARANTINE)
                        .when(breaks(broken, rules, Expectation.Action.DROP), DROP)
                        .otherwise(PASS),
                record);
    }

    /** Quarantines the rows for which {@code violations} is not null. */
    public static Dataset<Row> byViolations(Dataset<Row> rows, Column violations, Column record) {
        return mark(
                rows, violations, broken -> when(broken.isNotNull(), QUARANTINE).otherwise(PASS), record);
    }

    /** These columns, if the rows have them, to be carried through a select. */
    public static List<String> columns(Dataset<Row> rows) {
        return isMarked(rows) ? List.of(OUTCOME, VIOLATIONS, RECORD) : List.of();
    }

    public static boolean isMarked(Dataset<Row> rows) {
        return Columns.has(rows, OUTCOME);
    }

    /** The rows that pass, without these columns. */
    public static Dataset<Row> passing(Dataset<Row> rows) {
        return isMarked(rows) ? strip(rows.filter(col(OUTCOME).equalTo(PASS))) : rows;
    }

    /** All the rows, without these columns. Reading a rejected one throws the message, filled with its rules and record. */
    public static Dataset<Row> allOrFail(Dataset<Row> rows, String message) {
        Column error = functions.raise_error(functions.format_string(
                message, functions.array_join(col(VIOLATIONS), ", "), functions.left(col(RECORD), lit(200))));
        return isMarked(rows)
                ? strip(rows.filter(when(col(OUTCOME).equalTo(PASS), true).otherwise(error.isNotNull())))
                : rows;
    }

    static Dataset<Row> strip(Dataset<Row> rows) {
        return rows.drop(OUTCOME, VIOLATIONS, RECORD);
    }

    static Column json(Dataset<Row> rows) {
        return to_json(struct(Columns.columns(Columns.content(rows))), Frames.WHOLE_VALUES);
    }

    private static Column breaks(Column violations, List<Rule> rules, Expectation.Action action) {
        return rules.stream()
                .filter(rule -> rule.action() == action)
                .map(rule -> array_contains(violations, rule.name()))
                .reduce(Column::or)
                .orElse(lit(false));
    }

    private static Dataset<Row> mark(
            Dataset<Row> rows, Column violations, UnaryOperator<Column> outcomeOf, Column record) {
        Column outcome = outcomeOf.apply(col(VIOLATIONS));
        Column recorded = when(outcome.equalTo(QUARANTINE), record);
        if (!isMarked(rows)) {
            return rows.withColumn(VIOLATIONS, violations).select(col("*"), outcome.as(OUTCOME), recorded.as(RECORD));
        }
        Column open = col(OUTCOME).equalTo(PASS);
        return rows.withColumn(VIOLATIONS, when(open, violations).otherwise(col(VIOLATIONS)))
                .withColumns(Map.of(
                        OUTCOME,
                        when(open, outcome).otherwise(col(OUTCOME).plus(EARLIER)),
                        RECORD,
                        when(open, recorded).otherwise(col(RECORD))));
    }
}
