package dev.medallion.engine.spark.incremental;

import dev.medallion.engine.spark.catalyst.Plans;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.catalyst.expressions.SessionWindow;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StringType;
import scala.Option;
import scala.jdk.javaapi.OptionConverters;

/** Small operations on Catalyst's expressions. */
final class Expressions {
    private Expressions() {}

    static List<Attribute> references(Collection<? extends Expression> expressions) {
        var byId = new LinkedHashMap<ExprId, Attribute>();
        expressions.stream()
                .flatMap(Expressions::parts)
                .filter(Attribute.class::isInstance)
                .map(Attribute.class::cast)
                .forEach(column -> byId.putIfAbsent(column.exprId(), column));
        return List.copyOf(byId.values());
    }

    static Stream<Expression> parts(Expression expression) {
        return Stream.concat(
                Stream.of(expression),
                Plans.list(expression.children()).stream().flatMap(Expressions::parts));
    }

    static boolean has(Expression expression, Class<?> kind) {
        return parts(expression).anyMatch(kind::isInstance);
    }

    static boolean isOf(Expression expression, LogicalPlan plan) {
        return expression.references().subsetOf(plan.outputSet());
    }

    static List<Expression> conjuncts(Expression condition) {
        return condition instanceof And both
                ? Stream.concat(conjuncts(both.left()).stream(), conjuncts(both.right()).stream())
                        .toList()
                : List.of(condition);
    }

    static Option<Expression> all(List<Expression> conditions) {
        return OptionConverters.toScala(conditions.stream().reduce(And::new));
    }

    /** Puts each value in place of the column in its position. */
    static Expression substitute(Expression expression, List<Attribute> columns, List<? extends Expression> values) {
        if (expression instanceof Attribute column) {
            for (int i = 0; i < columns.size(); i++) {
                if (columns.get(i).exprId().equals(column.exprId())) {
                    return values.get(i) instanceof Alias alias ? alias.child() : values.get(i);
                }
            }
        }
        return expression.mapChildren(child -> substitute(child, columns, values));
    }

    static NamedExpression named(Expression value, String name, ExprId id) {
        return new Alias(value, name, id, Plans.seq(List.of()), Option.empty(), Plans.seq(List.of()));
    }

    /** The values under the names and ids of these columns. */
    static LogicalPlan as(List<Attribute> columns, List<? extends Expression> values, LogicalPlan from) {
        return new Project(
                Plans.seq(IntStream.range(0, columns.size())
                        .mapToObj(i -> values.get(i) instanceof Attribute same
                                        && same.exprId().equals(columns.get(i).exprId())
                                ? same
                                : named(
                                        values.get(i),
                                        columns.get(i).name(),
                                        columns.get(i).exprId()))
                        .toList()),
                from);
    }

    /** The rows' first columns under the names and ids of the plan's. */
    static LogicalPlan inPlaceOf(LogicalPlan plan, LogicalPlan rows) {
        return as(output(plan), output(rows), rows);
    }

    /** The values as columns that no other plan has. */
    static LogicalPlan fresh(List<? extends Expression> values, LogicalPlan from) {
        return new Project(
                Plans.seq(IntStream.range(0, values.size())
                        .mapToObj(i -> named(values.get(i), "c" + i, NamedExpression.newExprId()))
                        .toList()),
                from);
    }

    static List<Attribute> output(LogicalPlan plan) {
        return Plans.list(plan.output());
    }

    /** Whether it is a {@code session_window}. Grouping joins those that overlap, so a row's own is not its group's. */
    static boolean isSession(Expression key) {
        return key instanceof NamedExpression column && column.metadata().contains(SessionWindow.marker());
    }

    /** Whether equal values are the same value. That is not so of 0.0 and -0.0, nor of text with a collation. */
    static boolean isExact(DataType type) {
        return RowOrdering.isOrderable(type)
                && !type.existsRecursively(part -> part instanceof FloatType
                        || part instanceof DoubleType
                        || part instanceof NullType
                        || (part instanceof StringType text && !text.supportsBinaryEquality()));
    }
}
