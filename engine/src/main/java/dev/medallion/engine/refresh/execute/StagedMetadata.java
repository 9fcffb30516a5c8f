package dev.medallion.engine.refresh.execute;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.connector.SourceOffset;
import dev.medallion.engine.refresh.analyze.InputTables;
import dev.medallion.engine.refresh.analyze.SourceInput;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.SpecHash;
import dev.medallion.engine.storage.state.TableState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A commit without rows, for new storage settings or for an offset that moved although there was nothing to ingest. */
record StagedMetadata(
        TableState previous,
        String layoutHash,
        Optional<SourceBatch> advanced,
        Map<String, TableVersion> advancedInputs,
        StoredTable.Staged files,
        TableStatus status)
        implements StagedRefresh {
    static Optional<StagedRefresh> ifChanged(TableAnalysis analysis, RefreshPlan plan) {
        TableContext table = analysis.table();
        TableState previous =
                analysis.changes().stored().previous().or(table::previous).orElseThrow();
        Layout layout = Layout.of(table.spec());
        String layoutHash = SpecHash.digest(layout);
        boolean layoutChanged = !previous.layout().equals(layoutHash);
        Optional<SourceBatch> advanced =
                analysis.source().map(SourceInput::batch).filter(SourceBatch::advancesOffset);
        Map<String, TableVersion> advancedInputs = compactedByOthers(analysis.inputs(), previous);
        if (table.resumed() || (!layoutChanged && advanced.isEmpty() && advancedInputs.isEmpty())) {
            return Optional.empty();
        }
        String name = table.node().name().toString();
        Dataset<Row> none = table.spark()
                .createDataFrame(List.<Row>of(), table.stored().rows().schema());
        return Optional.of(new StagedMetadata(
                previous,
                layoutHash,
                advanced,
                advancedInputs,
                table.stored().stage(Change.append(none), layout),
                layoutChanged
                        ? TableStatus.unchanged(name, TableStatus.State.SUCCEEDED, "only its storage settings changed")
                        : TableStatus.unchanged(
                                name, TableStatus.State.SKIPPED, plan.action().reason())));
    }

    /** The external inputs that have the same rows in a later version. Their owners may expire the one that was read. */
    private static Map<String, TableVersion> compactedByOthers(InputTables inputs, TableState previous) {
        var later = new TreeMap<String, TableVersion>();
        inputs.tables().forEach((name, input) -> {
            TableVersion read = previous.inputs().get(name);
            if (name.startsWith(ExternalTable.PREFIX)
                    && read != null
                    && !read.equals(input.tableVersion())
                    && input.since(read) instanceof ChangesSince.Unchanged) {
                later.put(name, input.tableVersion());
            }
        });
        return later;
    }

    @Override
    public TableState writeState() {
        SourceOffset offset = advanced.map(SourceBatch::writeOffset).orElse(SourceOffset.START);
        var inputs = new TreeMap<>(previous.inputs());
        inputs.putAll(advancedInputs);
        if (offset.table() != null) {
            inputs.put(SourceOffset.TABLE_KEY, offset.table());
        }
        return previous.refreshed(
                layoutHash,
                inputs,
                offset.fileLog().isEmpty() ? previous.fileLog() : offset.fileLog(),
                offset.position() == null ? previous.position() : offset.position());
    }

    @Override
    public void commit(TableState state) {
        files.commit(ApiJson.write(state));
    }
}
