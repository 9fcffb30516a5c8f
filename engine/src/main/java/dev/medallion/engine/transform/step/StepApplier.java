package dev.medallion.engine.transform.step;

import dev.medallion.api.graph.Template;
import dev.medallion.api.step.Aggregate;
import dev.medallion.api.step.Custom;
import dev.medallion.api.step.Dedupe;
import dev.medallion.api.step.Explode;
import dev.medallion.api.step.Join;
import dev.medallion.api.step.ParseJson;
import dev.medallion.api.step.Pivot;
import dev.medallion.api.step.PythonStep;
import dev.medallion.api.step.Repartition;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.step.Window;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.sql.SqlScope;
import java.util.List;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Applies one step to the rows so far. */
record StepApplier(Dataset<Row> rows, StepContext context) implements StepKind.Visitor<Dataset<Row>> {
    @Override
    public Dataset<Row> filter(StepKind.Filter step) {
        return rows.filter(scope().nameOrExpression(rows, step.condition()));
    }

    @Override
    public Dataset<Row> select(StepKind.Select step) {
        return rows.select(scope().namesOrExpressions(rows, step.columns()));
    }

    @Override
    public Dataset<Row> derive(StepKind.Derive step) {
        return ColumnSteps.derive(rows, step.definitions(), scope()::named);
    }

    @Override
    public Dataset<Row> drop(StepKind.Drop step) {
        return rows.drop(Columns.find(rows, step.columns()).toArray(String[]::new));
    }

    @Override
    public Dataset<Row> rename(StepKind.Rename step) {
        return ColumnSteps.rename(rows, step.names());
    }

    @Override
    public Dataset<Row> distinct(StepKind.Distinct step) {
        return step.enabled() ? GroupSteps.distinct(rows) : rows;
    }

    @Override
    public Dataset<Row> dedupe(Dedupe step) {
        return GroupSteps.dedupe(rows, step, scope());
    }

    @Override
    public Dataset<Row> join(Join step) {
        return JoinStep.apply(rows, step, context);
    }

    @Override
    public Dataset<Row> aggregate(Aggregate step) {
        return GroupSteps.aggregate(rows, step, scope());
    }

    @Override
    public Dataset<Row> window(Window step) {
        return ColumnSteps.window(rows, step, scope());
    }

    @Override
    public Dataset<Row> pivot(Pivot step) {
        return GroupSteps.pivot(rows, step, scope());
    }

    @Override
    public Dataset<Row> union(StepKind.Union step) {
        return Frames.union(rows, scope().table(step.table()));
    }

    @Override
    public Dataset<Row> intersect(StepKind.Intersect step) {
        return compare(step.table(), Dataset::intersect, "left_semi");
    }

    @Override
    public Dataset<Row> except(StepKind.Except step) {
        return compare(step.table(), Dataset::except, "left_anti");
    }

    @Override
    public Dataset<Row> explode(Explode step) {
        return NestedSteps.explodeRows(rows, step);
    }

    @Override
    public Dataset<Row> flatten(StepKind.Flatten step) {
        return NestedSteps.flatten(rows, step.columns());
    }

    @Override
    public Dataset<Row> parseJson(ParseJson step) {
        return NestedSteps.parseJson(rows, step, context);
    }

    @Override
    public Dataset<Row> sort(StepKind.Sort step) {
        return rows.sort(
                step.keys().stream().map(key -> scope().sortKey(rows, key)).toArray(Column[]::new));
    }

    @Override
    public Dataset<Row> repartition(Repartition step) {
        Column[] by = scope().namesOrExpressions(rows, step.by());
        if (step.count() == null) {
            return rows.repartition(by);
        }
        return by.length == 0 ? rows.repartition(step.count()) : rows.repartition(step.count(), by);
    }

    @Override
    public Dataset<Row> sql(StepKind.Sql step) {
        return scope().with(SqlScope.STEP_INPUT, rows).query(step.query());
    }

    @Override
    public Dataset<Row> custom(Custom step) {
        return CustomStepLoader.apply(rows, step, scope());
    }

    @Override
    public Dataset<Row> python(PythonStep step) {
        step.options().values().forEach(value -> Template.parameters(value).forEach(scope().dependencies()::parameter));
        return scope().python()
                .step(
                        scope().only(context.reads()),
                        step.function(),
                        rows,
                        scope().values().fill(step.options()));
    }

    // Ingestion columns differ between any two files, so with them no row would ever equal another.
    private Dataset<Row> compare(String table, BinaryOperator<Dataset<Row>> operation, String joinType) {
        Dataset<Row> whole = scope().table(table);
        List<String> columns = Columns.content(rows);
        Dataset<Row> own = rows.select(Columns.columns(columns));
        Dataset<Row> other = whole.select(Columns.columns(Columns.find(whole, columns)));
        if (!Frames.hasMap(own.schema())) {
            return operation.apply(own, other);
        }
        // Spark's set operations refuse maps.
        return GroupSteps.distinct(Frames.joinOnKeys(own, List.of(Columns.columns(columns)), other, joinType));
    }

    private SqlScope scope() {
        return context.scope();
    }
}
