package dev.medallion.engine.run;

import com.google.common.collect.Maps;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.sql.Relations;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliarySnapshot;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.UntypedColumns;
import dev.medallion.engine.transform.quality.Quarantine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A pipeline's tables as their last commits left them. It takes no lock, and writes nothing. */
public final class LakeReader {
    private final RunContext run;

    LakeReader(RunContext run) {
        this.run = run;
    }

    public Dataset<Row> query(String sql) {
        var tables = new HashMap<String, Dataset<Row>>();
        Relations.in(sql).forEach(name -> tables.put(name, rows(name, List.of())));
        run.python().prepareQuery(sql);
        return scope(tables, Map.of()).query(sql);
    }

    private SqlScope scope(Map<String, Dataset<Row>> tables, Map<String, TableNode> views) {
        return new SqlScope(
                run.spark(), run.values(), run.noDependencies(), tables, TableTransform.views(views), run.python());
    }

    /** Empty for a view, and for a table that was never built. */
    public Optional<Long> count(TableName table) {
        return run.graph()
                .owner(table.toString())
                .filter(node -> !node.isView())
                .map(node -> run.lake().open(run.lake().table(table)))
                .filter(StoredTable::exists)
                .map(StoredTable::count);
    }

    public LastRun lastRun() {
        try {
            return LastRun.of(run.lake())
                    .orElseThrow(() -> TableFailure.input(
                            "the lake at " + run.lake().root() + " has no run history; run the pipeline first"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Dataset<Row> view(TableNode view) {
        var untyped = new UntypedColumns(view);
        List<ProvenanceColumn> provenance = new TableTransform(view).provenanceNeeded();
        var views = new HashMap<>(view.views());
        views.put(view.name().toString(), view);
        return scope(Maps.toMap(view.storedReads(), name -> untyped.asUsed(rows(name, provenance))), views)
                .rows(view.name().toString());
    }

    private Dataset<Row> rows(String name, List<ProvenanceColumn> provenance) {
        TableGraph graph = run.graph();
        TableNode node = graph.owner(name)
                .orElseThrow(() -> TableFailure.definition("unknown table '" + name + "'; "
                        + DidYouMean.hint(
                                name,
                                graph.tables().stream()
                                        .map(table -> name.startsWith("quarantine.")
                                                ? table.name().quarantine()
                                                : table.name().toString())
                                        .toList())));
        TableName owner = node.name();
        Lake lake = run.lakeOf(owner);
        if (name.equals(owner.quarantine())) {
            return AuxiliarySnapshot.committed(lake, owner, AuxiliaryTable.QUARANTINE)
                    .map(StoredTable::rows)
                    .orElseGet(() -> Quarantine.empty(run.spark()));
        }
        if (node.isView()) {
            return view(node);
        }
        StoredTable table = lake.open(lake.table(owner));
        if (!table.exists()) {
            throw TableFailure.input(name + " is not in the lake at " + lake.root() + " yet; run the pipeline first");
        }
        return provenance.isEmpty() ? table.rows() : ProvenanceColumn.hide(table.rowsWithProvenance(provenance));
    }
}
