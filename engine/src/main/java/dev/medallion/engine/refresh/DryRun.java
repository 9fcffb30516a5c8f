package dev.medallion.engine.refresh;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.refresh.analyze.PendingTable;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.analyze.ViewAnalysis;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshMethods;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.refresh.decide.RefreshPolicy;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.ExpectationEvaluator;
import dev.medallion.engine.transform.quality.Quarantine;
import dev.medallion.engine.transform.quality.TableChecks;
import dev.medallion.engine.transform.write.Batch;
import dev.medallion.engine.transform.write.WriteModes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Analyses and decides each table as a run would, and executes nothing. A table's readers see it as it would be. */
public final class DryRun {
    private final RunContext run;
    private final Set<TableName> failed = new HashSet<>();
    private final Map<String, PendingTable> pending = new HashMap<>();
    private final boolean columnsDependOnRows;

    public DryRun(RunContext run) {
        this.run = run;
        columnsDependOnRows = run.graph().tables().stream()
                        .flatMap(table -> table.spec().stepKinds().stream())
                        .anyMatch(StepKind::columnsDependOnRows)
                || run.request().spec().usesPython();
    }

    /** To be asked of each table after those that it reads. */
    public PlannedRefresh plan(TableNode node, CheckpointedRows cache) {
        Optional<TableNode> broken = run.graph().inputs(node.name()).stream()
                .filter(input -> failed.contains(input.name()))
                .findFirst();
        failed.add(node.name());
        if (broken.isPresent()) {
            return PlannedRefresh.impossible(
                    node.name(), "it reads " + broken.get().name(), null);
        }
        try {
            PlannedRefresh planned = node.isView() ? view(node) : plan(TableContext.open(run, node, cache));
            failed.remove(node.name());
            return planned;
        }
        // Spark's exceptions are checked ones that its methods do not declare.
        catch (Exception e) {
            Failure failure = Failures.explain(e);
            return PlannedRefresh.impossible(node.name(), run.values().redact(failure.message()), failure.reason());
        }
    }

    private PlannedRefresh view(TableNode view) {
        return new PlannedRefresh(
                view.name(),
                TableStatus.Strategy.UNCHANGED,
                TableStatus.VIEW,
                List.of(),
                ViewAnalysis.rows(run, view, pending).schema(),
                null,
                null);
    }

    private PlannedRefresh plan(TableContext table) {
        TableAnalysis analysis = TableAnalyzer.analyze(table, pending);
        RefreshPlan plan =
                RefreshPolicy.decide(analysis.changes(), analysis.query()).unlessRefused();
        RefreshAction action = plan.action();
        TableName name = table.node().name();
        List<String> methods = RefreshMethods.needsQuery(analysis.changes(), plan)
                ? RefreshMethods.describe(analysis.changes(), plan, TableAnalyzer.query(analysis, true))
                : List.of();
        if (action instanceof RefreshAction.Skip) {
            return new PlannedRefresh(
                    name,
                    action.strategy(),
                    action.reason(),
                    methods,
                    table.stored().rows().schema(),
                    null,
                    null);
        }
        plan.warnings().forEach(table::warn);
        SqlScope scope = analysis.scope();
        Dataset<Row> rows = new TableTransform(table.node()).analyze(scope);
        PendingTable after = after(table.stored(), plan, change(table, plan, rows));
        findFaults(table, after, scope);
        pending.put(name.toString(), after);
        Dataset<Row> rejected = Quarantine.empty(run.spark());
        pending.put(
                name.quarantine(),
                after(
                        run.lake().open(run.lake().quarantine(name)),
                        plan,
                        plan.rebuilds() ? Change.overwrite(rejected) : Change.append(rejected)));
        return new PlannedRefresh(
                name,
                action.strategy(),
                action.reason(),
                methods,
                after.rows().schema(),
                rows.select(Columns.columns(Columns.visible(rows))),
                null);
    }

    private static PendingTable after(ReadableTable stored, RefreshPlan plan, Change change) {
        return PendingTable.after(
                stored, change, plan.rebuilds() || !stored.exists() ? "is rebuilt" : "may have rows replaced");
    }

    /** Tries what names the columns of the table as it would be. */
    private static void findFaults(TableContext table, PendingTable after, SqlScope scope) {
        Write write = table.spec().write();
        Failures.inField(
                "write.partitionBy", () -> table.stored().partitionValues(after.rows(), write.partitionsAndBuckets()));
        Failures.inField("write.clusterBy", () -> Columns.find(after.rows(), write.clusterBy()));
        var evaluator = new ExpectationEvaluator(table.cache(), "", List.of());
        scope.within(() -> new TableChecks(table.spec().expect(), after, evaluator, scope).analyze());
    }

    // The write mode is tried on no rows, which finds its faults and the columns that it adds.
    private Change change(TableContext table, RefreshPlan plan, Dataset<Row> rows) {
        var batch = new Batch(
                none(rows), Optional.empty(), Optional.empty(), run.request().runTime(), table.cache());
        Dataset<Row> written =
                WriteModes.apply(batch, table.spec().write()).table().rows();
        Dataset<Row> standIn = columnsDependOnRows ? Schemas.conform(rows, written.schema()) : none(written);
        if (plan.rebuilds()) {
            return Change.overwrite(standIn);
        }
        Write.Mode mode = table.spec().write().mode();
        boolean appends =
                (mode == null || mode == Write.Mode.APPEND) && !(plan.action() instanceof RefreshAction.ReplaceKeys);
        return appends ? Change.append(standIn) : Change.replace(standIn, standIn);
    }

    // Spark would plan an empty list of rows away, and leave nothing to explain.
    private Dataset<Row> none(Dataset<Row> rows) {
        return run.spark()
                .createDataFrame(
                        JavaSparkContext.fromSparkContext(run.spark().sparkContext())
                                .<Row>emptyRDD(),
                        rows.schema());
    }
}
