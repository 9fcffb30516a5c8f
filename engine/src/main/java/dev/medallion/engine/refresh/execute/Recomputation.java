package dev.medallion.engine.refresh.execute;

import dev.medallion.engine.connector.SourceOffset;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Rebuilds a table from what the lake holds. It reads no source, so the table's readers get no new rows by it. */
public final class Recomputation {
    private Recomputation() {}

    public static void run(TableContext table, String reason) {
        TableState previous = table.previous().orElseThrow();
        Optional<ReadableTable> ingested = table.auxiliaryTables().get(AuxiliaryTable.INGESTED);
        TableAnalysis found = TableAnalyzer.analyze(table.withoutSource(), Map.of());
        TableAnalysis analysis = ingested.map(rows -> found.with(found.inputs().with(TableTransform.SOURCE, rows)))
                .orElse(found);
        var transform = new TableTransform(table.node());
        transform.incrementalInputs(() -> analysis.inputs().scope(table.run().values(), analysis.dependencies()));
        var plan = new RefreshPlan(
                new RefreshAction.Rebuild(reason),
                ingested.isPresent(),
                previous.appendOnly() && previous.definition().equals(table.specHash()),
                List.of());
        StagedRows staged = StagedRows.of(
                analysis,
                plan,
                RefreshInputs.direct(analysis, plan),
                AuxiliaryTables.rollBack(
                        table.run().lake(),
                        table.node().name(),
                        table.spec().write().maintain(),
                        table.auxiliaryTables()));
        TableWriter.noteFormerInputs(table);
        TableState state = staged.writeState();
        var inputs = new TreeMap<>(state.inputs());
        Optional.ofNullable(previous.inputs().get(SourceOffset.TABLE_KEY))
                .ifPresent(version -> inputs.put(SourceOffset.TABLE_KEY, version));
        staged.commit(state.refreshed(state.layout(), inputs, previous.fileLog(), previous.position()));
    }
}
