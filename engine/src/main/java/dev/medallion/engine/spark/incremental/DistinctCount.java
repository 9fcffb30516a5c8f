package dev.medallion.engine.spark.incremental;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.sum;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.catalyst.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;

/**
 * How a change moves a {@code count(DISTINCT ...)}. A group's count rises with the first row of a value and falls with the
 * last, so one scan for the changed values takes the place of a shuffle of all.
 *
 * @param keys what the rows are grouped by
 * @param values what is counted
 * @param input the aggregate's own, whose columns the keys and values refer to
 */
record DistinctCount(List<Expression> keys, List<Expression> values, LogicalPlan input) {
    private static final String DIFFERENCE = "difference";
    private static final String NOW = "now";
    private static final String BEFORE = "before";

    /** Over a join the scan would compute that whole join, where replacing by key narrows its sides first. */
    static boolean suits(AggregateExpression call, Aggregate aggregate) {
        return call.aggregateFunction() instanceof Count count
                && call.filter().isEmpty()
                && Plans.list(count.children()).stream().allMatch(value -> Expressions.isExact(value.dataType()))
                && InputLeaves.nodes(aggregate.child())
                                .filter(node -> !(node instanceof Project
                                        || node instanceof Filter
                                        || node instanceof Generate))
                                .count()
                        == 1;
    }

    /** The keys of each group whose count moves, and by how much. */
    Dataset<Row> differences(
            Dataset<Row> now, Dataset<Row> gained, Dataset<Row> lost, UnaryOperator<Dataset<Row>> checkpoint) {
        Dataset<Row> all = keysAndValues(now);
        Column[] both = Columns.columns(List.of(all.columns()));
        // The rows before the change are those of now, without the gained and with the lost.
        Dataset<Row> changed =
                checkpoint.apply(weighed(keysAndValues(gained), 0, -1).union(weighed(keysAndValues(lost), 0, 1)));
        Column step = sum(NOW).gt(0).cast("int").minus(sum(BEFORE).gt(0).cast("int"));
        return weighed(new KeySet(changed.select(both)).matching(all), 1, 1)
                .union(changed)
                .groupBy(both)
                .agg(step.as(DIFFERENCE))
                .groupBy(Columns.columns(List.of(all.columns()).subList(0, keys.size())))
                .agg(sum(DIFFERENCE).as(DIFFERENCE))
                .filter(col(DIFFERENCE).notEqual(0));
    }

    private static Dataset<Row> weighed(Dataset<Row> rows, int now, int before) {
        return rows.select(col("*"), lit(now).as(NOW), lit(before).as(BEFORE));
    }

    /** Without the rows that have a null value, which are not counted. */
    private Dataset<Row> keysAndValues(Dataset<Row> taken) {
        var both = new ArrayList<>(keys);
        both.addAll(values);
        Dataset<Row> rows = Plans.frame(
                taken.sparkSession(), Expressions.fresh(both, Expressions.inPlaceOf(input, Plans.of(taken))));
        return rows.filter(not(Frames.anyNull(List.of(rows.columns()).subList(keys.size(), both.size()))));
    }
}
