package dev.medallion.engine.spark.catalyst;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.types.DataTypes;

/**
 * In SQL, -0.0 equals 0.0. Parquet's dictionaries and Iceberg's bounds tell them apart, and would skip rows that match. This rule
 * writes {@code d = 0} as {@code d + 0 = 0}, which is not pushed down to them.
 */
public final class NegativeZeroFilters extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
        return plan.transformDown(Plans.<LogicalPlan, Filter>forEach(
                Filter.class,
                filter -> filter.transformExpressionsUp(
                        Plans.forEach(Expression.class, NegativeZeroFilters::rewritten))));
    }

    private static Expression rewritten(Expression test) {
        if (!(test instanceof BinaryComparison || test instanceof In || test instanceof InSet)) {
            return test;
        }
        List<Expression> operands = Plans.list(test.children());
        return test instanceof InSet || operands.stream().anyMatch(NegativeZeroFilters::isZero)
                ? test.withNewChildren(Plans.seq(
                        operands.stream().map(NegativeZeroFilters::plusZero).toList()))
                : test;
    }

    private static boolean isZero(Expression operand) {
        return operand instanceof Literal literal
                && literal.value() instanceof Number number
                && number.doubleValue() == 0;
    }

    private static Expression plusZero(Expression operand) {
        boolean isFloat = operand.dataType().equals(DataTypes.FloatType);
        if (operand.foldable()
                || operand instanceof Add
                || !(isFloat || operand.dataType().equals(DataTypes.DoubleType))) {
            return operand;
        }
        return new Add(operand, isFloat ? new Literal(0f, DataTypes.FloatType) : new Literal(0d, DataTypes.DoubleType));
    }
}
