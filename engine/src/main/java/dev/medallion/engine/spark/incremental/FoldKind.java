package dev.medallion.engine.spark.incremental;

import dev.medallion.engine.spark.catalyst.Plans;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.MakeDecimal;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.types.NumericType;

/** What a stored column of an aggregate is, as far as a change can be added to it. */
enum FoldKind {
    KEY,
    /** Counts every row, and so tells whether its group is still there. */
    ROWS,
    COUNT,
    /** Needs a look at the input too, for whether other rows have the changed rows' values. */
    DISTINCT_COUNT,
    SUM,
    MIN,
    MAX;

    /** Empty for floats, whose sums drift, and for whatever needs more than the stored value. */
    static Optional<FoldKind> of(Expression column, Aggregate aggregate) {
        Expression value = column instanceof Alias alias ? alias.child() : column;
        if (!Expressions.isExact(value.dataType())) {
            return Optional.empty();
        }
        if (Plans.list(aggregate.groupingExpressions()).stream().anyMatch(value::semanticEquals)) {
            return Optional.of(KEY);
        }
        // The optimiser sums narrow decimals as whole numbers.
        Expression inner = value instanceof MakeDecimal decimal ? decimal.child() : value;
        if (!(inner instanceof AggregateExpression call) || Expressions.has(call, SubqueryExpression.class)) {
            return Optional.empty();
        }
        if (call.isDistinct()) {
            return Optional.of(DISTINCT_COUNT).filter(any -> DistinctCount.suits(call, aggregate));
        }
        boolean takesEveryRow = call.filter().isEmpty()
                && Plans.list(call.aggregateFunction().children()).stream()
                        .allMatch(part -> part instanceof Literal && !part.nullable());
        return Optional.ofNullable(
                switch (call.aggregateFunction().prettyName()) {
                    case "count" -> takesEveryRow ? ROWS : COUNT;
                    case "sum" -> value.dataType() instanceof NumericType ? SUM : null;
                    case "min" -> MIN;
                    case "max" -> MAX;
                    default -> null;
                });
    }
}
