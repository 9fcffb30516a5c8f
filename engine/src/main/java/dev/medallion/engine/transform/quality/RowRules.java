package dev.medallion.engine.transform.quality;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.run.Reason;
import dev.medallion.api.table.AcceptedValues;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.References;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.sql.SqlScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;

/** The expectations that a row meets or breaks by itself. */
public final class RowRules {
    static final String MIXED_AGGREGATE = "MISSING_GROUP_BY";

    private RowRules() {}

    public static boolean hasTolerance(List<Expectation> expectations) {
        return expectations.stream().anyMatch(rule -> rule.testsEachRow() && rule.tolerance() != null);
    }

    /** Marks the rows with their violations of these expectations and by the further rules, all in one pass. */
    public static Dataset<Row> mark(
            Dataset<Row> rows,
            List<Expectation> expectations,
            List<ViolationColumns.Rule> further,
            Optional<DeleteEvents> deletes,
            SqlScope scope) {
        var rules = new ArrayList<ViolationColumns.Rule>();
        var outcomes = new ArrayList<String>();
        Dataset<Row> tested = rows;
        for (int i = 0; i < expectations.size(); i++) {
            Expectation rule = expectations.get(i);
            if (rule.testsEachRow()) {
                String outcome = Columns.INTERNAL + "broke" + i;
                Dataset<Row> soFar = tested;
                tested = Failures.inField(field(i, rule), () -> test(soFar, rule, outcome, deletes, scope));
                outcomes.add(outcome);
                rules.add(new ViolationColumns.Rule(rule.name(), col(outcome), rule.action()));
            }
        }
        Optional<Column> rejected = rules.stream()
                .filter(rule ->
                        rule.action() == Expectation.Action.QUARANTINE || rule.action() == Expectation.Action.DROP)
                .map(ViolationColumns.Rule::violated)
                .reduce(Column::or);
        if (deletes.isPresent() && rejected.isPresent()) {
            rules.add(new ViolationColumns.Rule(
                    DeleteEvents.REJECTED, rejected.get().and(deletes.get().condition()), Expectation.Action.WARN));
        }
        rules.addAll(further);
        return rules.isEmpty() ? rows : ViolationColumns.byRules(tested, rules).drop(outcomes.toArray(String[]::new));
    }

    /** Fails the table if a rule allows fewer violations than there were among the rows checked. */
    public static void enforce(Expectation rule, long violations, long checked) {
        String found = "expectation '" + rule.name() + "' is broken by " + violations + " of " + checked + " rows";
        if (rule.tolerance() != null) {
            if (rule.tolerance().exceededBy(violations, checked)) {
                throw failed(found + ", more than its tolerance of " + rule.tolerance());
            }
        } else if (violations > 0 && rule.action() == Expectation.Action.FAIL) {
            throw failed(found);
        }
    }

    static String field(int index, Expectation rule) {
        return "expect[" + index + "] (" + rule.name() + ")";
    }

    static TableFailure failed(String finding) {
        return new TableFailure(
                Reason.EXPECTATION_FAILED,
                finding + "; nothing was published, so fix the data or the rule and run again");
    }

    private static Dataset<Row> test(
            Dataset<Row> rows, Expectation rule, String outcome, Optional<DeleteEvents> deletes, SqlScope scope) {
        if (rule.references() != null) {
            return lookUp(rows, rule.references(), outcome, scope);
        }
        // A row that is already rejected may hold values on which the check would throw.
        Column open = ViolationColumns.isMarked(rows)
                ? col(ViolationColumns.OUTCOME).equalTo(ViolationColumns.PASS)
                : lit(true);
        Column check = condition(rows, rule, scope);
        Dataset<Row> tested = Failures.rewording(
                MIXED_AGGREGATE,
                "a check is about one row; use assert for an aggregate",
                () -> rows.withColumn(outcome, when(open, check)));
        requireBoolean(tested, outcome);
        Column broken = not(coalesce(col(outcome), lit(false)));
        return tested.withColumn(
                outcome,
                deletes.map(events -> when(broken.and(open), not(events.excuses(rows, check)))
                                .otherwise(broken))
                        .orElse(broken));
    }

    private static Column condition(Dataset<Row> rows, Expectation rule, SqlScope scope) {
        if (rule.notNull() != null) {
            return not(Frames.anyNull(Columns.find(rows, rule.notNull())));
        }
        AcceptedValues accepted = rule.acceptedValues();
        if (accepted == null) {
            return scope.expression(Objects.requireNonNull(rule.check()));
        }
        String name = Columns.find(rows, accepted.column());
        DataType type = rows.schema().apply(name).dataType();
        if (type instanceof StringType && accepted.values().stream().anyMatch(JsonNode::isBoolean)) {
            throw TableFailure.definition(
                    name + " is text, and YAML reads words such as no and on as booleans; put the values in quotes");
        }
        Column value = Columns.column(name);
        // In the column's own type 1.5 would be rounded, and accept 2.
        DataType compared =
                type instanceof DecimalType exact && exact.precision() - exact.scale() <= 20 && exact.scale() <= 18
                        ? new DecimalType(38, 18)
                        : type;
        return value.isNull()
                .or(value.isInCollection(accepted.values().stream()
                        .map(each -> lit(each.asText()).try_cast(compared))
                        .toList()));
    }

    static void requireBoolean(Dataset<Row> rows, String outcome) {
        DataType type = rows.schema().apply(outcome).dataType();
        if (!type.equals(DataTypes.BooleanType)) {
            throw TableFailure.definition(
                    "the test gives " + type.simpleString() + ", not true or false; compare it with something");
        }
    }

    private static Dataset<Row> lookUp(Dataset<Row> rows, References references, String outcome, SqlScope scope) {
        Dataset<Row> parent = scope.table(references.table());
        List<String> own = Columns.find(rows, references.columns());
        String[] targets =
                IntStream.range(0, own.size()).mapToObj(i -> outcome + "_" + i).toArray(String[]::new);
        Dataset<Row> known = parent.select(Columns.columns(Columns.find(parent, references.targets())))
                .toDF(targets);
        // In the rows' own types, so that a row meets at most one parent and a parent that does not convert matches
        // none.
        Dataset<Row> keys = known.select(IntStream.range(0, own.size())
                        .mapToObj(i -> comparableTo(
                                known,
                                targets[i],
                                rows.schema().apply(own.get(i)).dataType()))
                        .toArray(Column[]::new))
                .distinct();
        Column match = Frames.all(IntStream.range(0, own.size())
                .mapToObj(i -> comparableTo(
                                rows,
                                own.get(i),
                                keys.schema().apply(targets[i]).dataType())
                        .equalTo(col(targets[i]))));
        return rows.join(keys, match, "left")
                .withColumn(outcome, col(targets[0]).isNull().and(not(Frames.anyNull(own))))
                .drop(targets);
    }

    /** Text is converted to the other side's type, where Spark's own comparison would throw on text that is no such value. */
    private static Column comparableTo(Dataset<Row> rows, String name, DataType other) {
        return rows.schema().apply(name).dataType() instanceof StringType && !(other instanceof StringType)
                ? Columns.column(name).try_cast(other).as(name)
                : Columns.column(name);
    }
}
