package dev.medallion.engine.run.action;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Failure;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.export.Exports;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.execute.Recomputation;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StateMigration;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.storage.state.ErasedKeys;
import dev.medallion.engine.storage.state.KeyDigests;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.quality.Quarantine;
import dev.medallion.engine.transform.stream.Checkpoints;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Takes keys out of a table and its readers, then deletes their earlier versions. It needs only the digests, so it can be done again. */
record Erase(RunContext context, TableNode erased, KeyDigests keys) {
    void run() throws IOException {
        Lake lake = context.lake();
        var lineage = new KeyLineage(context, erased, keys.column());
        for (TableNode table : lineage.tables()) {
            new StateMigration(lake, table.name()).finishIfNeeded();
        }
        ErasedKeys.add(lake, erased.name(), keys);
        for (TableNode table : lineage.tables()) {
            try {
                rewrite(table, lineage);
            }
            // Spark's exceptions are checked ones that its methods do not declare.
            catch (Exception e) {
                Failure failure = Failures.explain(e);
                throw new TableFailure(
                        failure.reason(),
                        table + ": " + failure.message()
                                + ". The erasure is unfinished, and the next run finishes it first",
                        e);
            }
        }
        // Exports come before the purge, since an append finds its new rows from the earlier version.
        for (TableNode table : lineage.tables()) {
            try {
                new Exports(lake, context.values(), context.buckets(), table, context.warnings()).bringUpToDate();
            } catch (TableFailure e) {
                context.warnings().accept("not reached: " + table + ": " + e.getMessage());
            }
        }
        context.streams().close();
        for (TableNode table : lineage.tables()) {
            purge(table);
        }
        new RunHistory(lake).removeValues();
        Journal.file(lake).delete();
    }

    private void rewrite(TableNode node, KeyLineage lineage) {
        try (var cache = new CheckpointedRows()) {
            TableContext table = TableContext.open(context, node, cache);
            AuxiliaryTables auxiliary = AuxiliaryTables.rollBack(
                    context.lake(), node.name(), node.spec().write().maintain(), table.auxiliaryTables());
            boolean isRecomputable = node.spec().source() == null
                    ? !node.spec().write().accumulates()
                    : auxiliary.get(AuxiliaryTable.INGESTED).isPresent();
            List<String> ofSource = Stream.ofNullable(keys.sourceColumn())
                    .filter(any -> node.equals(erased))
                    .toList();
            auxiliary
                    .get(AuxiliaryTable.INGESTED)
                    .map(Scan::rows)
                    .ifPresent(rows -> auxiliary.commit(
                            AuxiliaryTable.INGESTED,
                            Change.overwrite(table.erased().withoutIngested(rows))));
            TableState state = table.previous().orElseThrow().withoutMessage();
            if (isRecomputable) {
                // A rebuild would leave an empty quarantine alone, although its files may have rows that are marked as
                // deleted.
                auxiliary
                        .get(AuxiliaryTable.QUARANTINE)
                        .map(Scan::rows)
                        .ifPresent(
                                rows -> auxiliary.commit(AuxiliaryTable.QUARANTINE, Change.overwrite(rows.limit(0))));
                table.stored().recommit(ApiJson.write(state.withAuxiliaryTables(auxiliary.versions())));
                Recomputation.run(TableContext.open(context, node, cache), "rows were erased");
                return;
            }
            List<String> columns = lineage.of(node);
            auxiliary
                    .get(AuxiliaryTable.EVENTS)
                    .map(Scan::rows)
                    .ifPresent(rows -> auxiliary.commit(
                            AuxiliaryTable.EVENTS, Change.overwrite(rows.filter(not(keys.in(rows, columns))))));
            auxiliary
                    .get(AuxiliaryTable.QUARANTINE)
                    .map(Scan::rows)
                    .ifPresent(rows -> auxiliary.commit(
                            AuxiliaryTable.QUARANTINE,
                            Change.overwrite(rows.filter(
                                    not(keys.inRecord(col(Quarantine.RECORD), lineage.fieldsOf(node, ofSource)))))));
            Dataset<Row> rows = table.stored().rows();
            table.stored()
                    .stage(Change.overwrite(rows.filter(not(keys.in(rows, columns)))), Layout.of(node.spec()))
                    .commit(ApiJson.write(caughtUp(state, lineage).withAuxiliaryTables(auxiliary.versions())));
        }
    }

    /** It had read all that its inputs had, so their rewrite brings it nothing new. */
    private TableState caughtUp(TableState state, KeyLineage lineage) {
        var inputs = new TreeMap<>(state.inputs());
        inputs.replaceAll((name, read) ->
                lineage.names().contains(name) ? context.input(name).tableVersion() : read);
        return state.withInputs(inputs);
    }

    private void purge(TableNode node) throws IOException {
        Lake lake = context.lake();
        StoredTable table = lake.open(lake.table(node.name()));
        TableState state = TableState.of(table).orElseThrow();
        for (AuxiliaryTable kind : AuxiliaryTable.values()) {
            Path folder = kind.folder(lake, node.name());
            if (state.auxiliaryTables().containsKey(kind)) {
                lake.open(folder).purgeHistory();
            } else {
                lake.delete(folder);
            }
        }
        new Checkpoints(lake.state(node.name(), "stream"), lake.hadoop()).keepOnly(Optional.ofNullable(state.stream()));
        table.purgeHistory();
    }
}
