package dev.medallion.engine.refresh.context;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.PythonUse;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.Connector;
import dev.medallion.engine.connector.factory.Connectors;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliarySnapshot;
import dev.medallion.engine.storage.state.ErasedKeys;
import dev.medallion.engine.storage.state.SpecHash;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.stream.Checkpoints;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;

/**
 * A table as a refresh finds it. Opening it writes nothing.
 *
 * @param previous its state; empty if it has none, or is named for a full refresh
 * @param resumed whether an earlier attempt of this run made its last commit
 * @param cache keeps rows until the table is committed
 */
public record TableContext(
        RunContext run,
        TableNode node,
        StoredTable stored,
        Optional<TableState> previous,
        boolean resumed,
        AuxiliarySnapshot auxiliaryTables,
        CheckpointedRows cache,
        ErasedKeys erased) {
    public static TableContext open(RunContext run, TableNode node, CheckpointedRows cache) {
        StoredTable stored = run.lake().open(run.lake().table(node.name()));
        Optional<TableState> committed = TableState.of(stored)
                .map(state ->
                        Renames.migrated(state, node, run.graph(), run.request().spec()));
        boolean resumed = committed
                .filter(state -> state.run().equals(run.request().uid()))
                .isPresent();
        boolean refreshing = run.refreshed().contains(node.name()) && !resumed;
        if (stored.exists() && committed.isEmpty() && !refreshing) {
            throw TableFailure.refreshRequired(
                    run.lake().table(node.name()) + " holds a table that Medallion did not write");
        }
        var auxiliaryTables = new AuxiliarySnapshot(
                run.lake(),
                node.name(),
                committed.map(TableState::auxiliaryTables).orElse(Map.of()));
        return new TableContext(
                run,
                node,
                stored,
                refreshing ? Optional.empty() : committed,
                resumed,
                auxiliaryTables,
                cache,
                ErasedKeys.of(run.lake(), node.name()));
    }

    /** The table as if it had never been built. */
    public TableContext fromScratch() {
        return new TableContext(
                run,
                node,
                stored,
                Optional.empty(),
                false,
                new AuxiliarySnapshot(run.lake(), node.name(), Map.of()),
                cache,
                erased);
    }

    /** The table as a rebuild finds it that must not read the source. */
    public TableContext withoutSource() {
        return new TableContext(run, node, stored, previous, true, auxiliaryTables, cache, erased);
    }

    /** Its stored state, if that is of another definition than today's. */
    public Optional<TableState> outdatedState() {
        return previous.or(() -> TableState.of(stored))
                .filter(state -> !state.definition().equals(specHash()));
    }

    /** A full refresh does not bring them back. */
    public List<String> forgottenFiles() {
        return TableState.of(stored).map(TableState::forgottenFiles).orElse(List.of());
    }

    public TableSpec spec() {
        return node.spec();
    }

    public SparkSession spark() {
        return run.spark();
    }

    public Optional<Connector> connector() {
        return Optional.ofNullable(spec().source()).map(Connectors::of);
    }

    public String specHash() {
        return specHash(node, run.request().spec());
    }

    public static String specHash(TableNode table, PipelineSpec pipeline) {
        String own = SpecHash.digest(
                table.spec(),
                table.views(),
                pipeline.sparkConf(),
                option -> Connectors.of(requireNonNull(table.spec().source())).affectsRows(option));
        PythonUse python = PythonUse.of(pipeline.pythonOrNone(), table);
        return python.runsPython()
                ? Digest.of(own + ApiJson.write(List.of(python.modules(), python.functions(), python.requirements())))
                : own;
    }

    public Checkpoints checkpoints() {
        return new Checkpoints(
                run.lake().state(node.name(), "stream"), run.lake().hadoop());
    }

    public void warn(String message) {
        run.warnings().accept(node.name() + ": " + message);
    }

    /** The provenance columns that the table's stages, or the order of its files, need of its inputs. */
    public List<ProvenanceColumn> provenance() {
        return keepsArrivalOrder() ? List.of(ProvenanceColumn.values()) : new TableTransform(node).provenanceNeeded();
    }

    /** Whether a reader goes by the order in which this table stores its rows, should they lack ingestion columns. */
    public boolean keepsArrivalOrder() {
        Write.Mode mode = spec().write().mode();
        return spec().source() == null
                && spec().watermark() == null
                && (mode == null || mode == Write.Mode.APPEND)
                && run.graph().withReaders(run.graph().readers(node.name())).stream()
                        .anyMatch(reader ->
                                new TableTransform(reader).provenanceNeeded().contains(ProvenanceColumn.ARRIVAL));
    }
}
