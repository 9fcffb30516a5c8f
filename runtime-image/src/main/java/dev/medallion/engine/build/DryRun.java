package dev.medallion.engine.build;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.quality.Quarantine;
import dev.medallion.engine.quality.Screening;
import dev.medallion.engine.quality.TableChecks;
import dev.medallion.engine.schema.Schemas;
import dev.medallion.engine.scope.Scope;
import dev.medallion.engine.write.Batch;
import dev.medallion.engine.write.WriteModes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Plans each table as a run would, on a lake that keeps its changes in memory. */
public final class DryRun {
    private final RunContext run;
    private final Set<TableName> resolved = new HashSet<>();
    private final boolean columnsDependOnRows;

    public DryRun(RunContext real) {
        var changed = new HashMap<Path, Foreseen>();
        Lake lake = real.lake();
        run = real.on(new Lake(
                lake.root(),
                lake.hadoop(),
                folder -> Optional.ofNullable(changed.get(folder))
                        .orElseGet(() -> new Foreseen(lake.open(folder), null, next -> changed.put(folder, next))),
                () -> {}));
        columnsDependOnRows = real.graph().tables().stream()
                .flatMap(table -> table.spec().steps().stream())
                .anyMatch(step -> step.custom() != null
                        || (step.pivot() != null && step.pivot().values().isEmpty()));
    }

    /** To be asked of each table after those that it reads. */
    public Forecast forecast(TableNode node, HeldRows held) {
        Optional<TableNode> broken = run.graph().inputs(node.name()).stream()
                .filter(input -> !resolved.contains(input.name()))
                .findFirst();
        if (broken.isPresent()) {
            return Forecast.impossible(node.name(), "it reads " + broken.get().name(), null);
        }
        try {
            Forecast forecast = forecast(Standing.open(run, node, held));
            resolved.add(node.name());
            return forecast;
        }
        // Spark's exceptions are checked ones that its methods do not declare.
        catch (Exception e) {
            Failure failure = Failures.explain(e);
            return Forecast.impossible(node.name(), run.values().redact(failure.message()), failure.reason());
        }
    }

    private Forecast forecast(Standing table) {
        Plan plan = new Planner(table).plan();
        Work work = plan.work();
        if (work instanceof Work.Skip) {
            return new Forecast(
                    table.node().name(),
                    work.strategy(),
                    work.reason(),
                    table.stored().rows().schema(),
                    null,
                    null);
        }
        TableSpec spec = table.spec();
        Scope scope = plan.scope().get();
        Dataset<Row> rows = new Flow(spec).shape(scope);
        StoredTable after =
                table.stored().stage(change(table, work, rows), Layout.of(spec)).commit("");
        scope.within(() ->
                new TableChecks(spec.expect(), after, new Screening(table.held(), "", List.of()), scope).rehearse());
        run.lake()
                .open(run.lake().quarantine(table.node().name()))
                .stage(
                        work instanceof Work.Rebuild
                                ? Change.overwrite(Quarantine.empty(run.spark()))
                                : Change.append(Quarantine.empty(run.spark())),
                        Layout.plain(null))
                .commit("");
        return new Forecast(
                table.node().name(),
                work.strategy(),
                work.reason(),
                after.rows().schema(),
                rows.select(Names.columns(Names.visible(rows))),
                null);
    }

    // The write mode is tried on no rows, which finds its faults and the columns that it adds.
    private Change change(Standing table, Work work, Dataset<Row> rows) {
        var batch = new Batch(
                none(rows), Optional.empty(), Optional.empty(), run.request().runTime(), table.held());
        Dataset<Row> written =
                WriteModes.apply(batch, table.spec().write()).table().rows();
        Dataset<Row> standIn = columnsDependOnRows ? Schemas.conform(rows, written.schema()) : none(written);
        if (work instanceof Work.Rebuild) {
            return Change.overwrite(standIn);
        }
        Write.Mode mode = table.spec().write().mode();
        return mode == null || mode == Write.Mode.APPEND ? Change.append(standIn) : Change.replace(standIn, standIn);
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
