package dev.medallion.engine.spark.incremental;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sum;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** An aggregate whose keys and results are all stored as they are, so that a change can be added to its stored rows. */
public final class Fold {
    private final SparkSession spark;
    private final Aggregate aggregate;
    private final List<FoldKind> kinds;
    private final List<String> names;

    private Fold(Dataset<Row> rows, Aggregate aggregate, List<FoldKind> kinds) {
        spark = rows.sparkSession();
        names = List.of(rows.columns());
        this.aggregate = aggregate;
        this.kinds = kinds;
    }

    public static Optional<Fold> of(Dataset<Row> rows) {
        LogicalPlan plan = InputLeaves.optimize(rows);
        if (!((plan instanceof Sort sort ? sort.child() : plan) instanceof Aggregate aggregate)
                || !Repeatability.isExact(aggregate)
                || Plans.list(aggregate.groupingExpressions()).stream().anyMatch(Expressions::isSession)) {
            return Optional.empty();
        }
        List<Expression> columns = Plans.list(aggregate.aggregateExpressions()).stream()
                .map(Expression.class::cast)
                .toList();
        List<FoldKind> kinds = columns.stream()
                .flatMap(column -> FoldKind.of(column, aggregate).stream())
                .toList();
        boolean storesEveryKey = Plans.list(aggregate.groupingExpressions()).stream()
                .allMatch(key -> columns.stream()
                        .anyMatch(
                                column -> key.semanticEquals(column instanceof Alias alias ? alias.child() : column)));
        return Optional.of(new Fold(rows, aggregate, kinds))
                .filter(any -> kinds.size() == columns.size() && storesEveryKey);
    }

    public List<String> keys() {
        return positions(FoldKind.KEY).stream().map(names::get).toList();
    }

    /** The rows that are aggregated, and after their columns the keys of an aggregate that made them, to find them by. */
    public Dataset<Row> input(Function<String, Dataset<Row>> tables) {
        LogicalPlan rows = withGroupKeys(aggregate.child());
        return Plans.frame(spark, Expressions.fresh(Expressions.output(rows), InputLeaves.bind(rows, tables)));
    }

    private static LogicalPlan withGroupKeys(LogicalPlan plan) {
        if (!(plan instanceof Aggregate inner)) {
            return plan;
        }
        var columns = new ArrayList<>(Plans.list(inner.aggregateExpressions()));
        Plans.list(inner.groupingExpressions())
                .forEach(key -> columns.add(Expressions.named(key, "key", NamedExpression.newExprId())));
        return new Aggregate(inner.groupingExpressions(), Plans.seq(columns), inner.child(), inner.hint());
    }

    /** Whether each row of the table yields its own rows of {@link #input}, while no other table changes. */
    public boolean isLinearIn(String table) {
        Set<String> only = Set.of(table);
        LogicalPlan plan = aggregate.child();
        if (InputLeaves.nodes(plan)
                        .filter(node -> InputLeaves.name(node).equals(Optional.of(table)))
                        .count()
                != 1) {
            return false;
        }
        while (InputLeaves.name(plan).isEmpty()) {
            Optional<LogicalPlan> next = Plans.list(plan.children()).stream()
                    .filter(child -> InputLeaves.reads(child, only))
                    .findFirst();
            boolean isLinear = next.isPresent()
                    && (plan instanceof Join join
                            ? !new JoinSides(join).preserves(new JoinSides(join).other(next.get()))
                            : plan instanceof Project || plan instanceof Filter || plan instanceof Generate);
            if (!isLinear) {
                return false;
            }
            plan = next.get();
        }
        return true;
    }

    /** How many values the stored groups have counted as distinct. A rebuild shuffles a row for each. */
    public long distinctValues(Dataset<Row> stored) {
        return positions(FoldKind.DISTINCT_COUNT).stream()
                .mapToLong(i -> stored.select(coalesce(sum(Columns.column(names.get(i))), lit(0L)))
                        .first()
                        .getLong(0))
                .sum();
    }

    /** The stored groups after {@link #input} has gained and lost these rows, and so become {@code now}. */
    public FoldedGroups apply(
            Dataset<Row> stored,
            Dataset<Row> now,
            Dataset<Row> gained,
            Dataset<Row> lost,
            UnaryOperator<Dataset<Row>> checkpoint) {
        Dataset<Row> additions = aggregated(gained);
        for (int position : positions(FoldKind.DISTINCT_COUNT)) {
            additions = additions.unionByName(distinctDifferences(position, now, gained, lost, checkpoint), true);
        }
        return new FoldedGroups(names, kinds, stored, additions, aggregated(lost), checkpoint);
    }

    /** The keys and this one count, each under the name of its position. */
    private Dataset<Row> distinctDifferences(
            int position,
            Dataset<Row> now,
            Dataset<Row> gained,
            Dataset<Row> lost,
            UnaryOperator<Dataset<Row>> checkpoint) {
        List<Integer> keys = positions(FoldKind.KEY);
        var call = (AggregateExpression) value(position);
        return new DistinctCount(
                        keys.stream().map(this::value).toList(),
                        Plans.list(call.aggregateFunction().children()),
                        aggregate.child())
                .differences(now, gained, lost, checkpoint)
                .toDF(Stream.concat(keys.stream(), Stream.of(position))
                        .map(i -> "c" + i)
                        .toArray(String[]::new));
    }

    private Expression value(int position) {
        var column = (Expression) aggregate.aggregateExpressions().apply(position);
        return column instanceof Alias alias ? alias.child() : column;
    }

    private List<Integer> positions(FoldKind kind) {
        return IntStream.range(0, kinds.size())
                .filter(i -> kinds.get(i) == kind)
                .boxed()
                .toList();
    }

    /** With 0 for each distinct count, and a last column that counts each group's rows. */
    private Dataset<Row> aggregated(Dataset<Row> input) {
        var columns = new ArrayList<>(Plans.list(aggregate.aggregateExpressions()));
        positions(FoldKind.DISTINCT_COUNT)
                .forEach(i -> columns.set(
                        i,
                        Expressions.named(new Literal(0L, DataTypes.LongType), "none", NamedExpression.newExprId())));
        columns.add(Expressions.named(
                new Count(Plans.seq(List.of(new Literal(1, DataTypes.IntegerType)))).toAggregateExpression(),
                "rows",
                NamedExpression.newExprId()));
        LogicalPlan groups = new Aggregate(
                aggregate.groupingExpressions(),
                Plans.seq(columns),
                Expressions.inPlaceOf(aggregate.child(), Plans.of(input)),
                Option.empty());
        return Plans.frame(spark, Expressions.fresh(Expressions.output(groups), groups));
    }
}
