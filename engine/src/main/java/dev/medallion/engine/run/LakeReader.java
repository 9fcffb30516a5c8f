package dev.medallion.engine.run;

import com.google.common.collect.Maps;
import dev.medallion.api.graph.PythonUse;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.sql.Relations;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.run.history.SystemTables;
import dev.medallion.engine.spark.catalyst.ColumnLineage;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliarySnapshot;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.EarlierVersion;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.UntypedColumns;
import dev.medallion.engine.transform.quality.Quarantine;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A pipeline's tables as their last commits left them. It takes no lock, and writes nothing. */
public final class LakeReader {
    private final RunContext run;

    private final Optional<RunRecord> asOf;

    LakeReader(RunContext run) {
        this(run, Optional.empty());
    }

    private LakeReader(RunContext run, Optional<RunRecord> asOf) {
        this.run = run;
        this.asOf = asOf;
    }

    /** The tables as the named run left them. */
    public LakeReader asOf(String name) {
        return new LakeReader(run, Optional.of(new RunHistory(run.lake()).leftBy(name)));
    }

    /** The tables as the last run that had ended by then left them. */
    public LakeReader asOf(Instant time) {
        return new LakeReader(run, Optional.of(new RunHistory(run.lake()).at(time)));
    }

    public Dataset<Row> query(String sql) {
        var tables = new HashMap<String, Dataset<Row>>();
        Relations.in(sql).forEach(name -> tables.put(name, rows(name, List.of())));
        run.python().prepareQuery(sql);
        return scope(tables, Map.of()).query(sql);
    }

    private SqlScope scope(Map<String, Dataset<Row>> tables, Map<String, TableNode> views) {
        return new SqlScope(
                run.spark(),
                run.values(),
                run.noDependencies(),
                tables,
                TableTransform.views(views),
                run.python(),
                run);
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

    public List<RunRecord> history(int limit) {
        return new RunHistory(run.lake()).newestFirst().limit(limit).toList();
    }

    /** For each column, the input columns that it is computed from. Empty where that would take the source or the user's code. */
    public Map<String, Set<String>> lineage(TableNode table) {
        if (table.spec().source() != null
                || PythonUse.of(run.request().spec().pythonOrNone(), table).runsPython()) {
            return Map.of();
        }
        try {
            var inputs = Maps.toMap(
                    table.reads(),
                    name -> IncrementalAnalysis.input(name, rows(name, new TableTransform(table).provenanceNeeded())));
            return ColumnLineage.origins(new TableTransform(table).analyze(scope(inputs, Map.of())));
        }
        // A definition that does not work is the run's to report.
        catch (Exception e) {
            return Map.of();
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
        if (name.startsWith(SystemTables.PREFIX)) {
            return new SystemTables(run).table(name);
        }
        if (run.request().spec().external(name).isPresent()) {
            if (asOf.isPresent()) {
                throw TableFailure.definition(name
                        + " is someone else's, so the lake has no record of its versions; query it without --as-of");
            }
            return withProvenance(run.input(name), provenance);
        }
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
            return asOf.map(record -> earlier(record, lake, owner).auxiliary(AuxiliaryTable.QUARANTINE))
                    .orElseGet(() -> AuxiliarySnapshot.committed(lake, owner, AuxiliaryTable.QUARANTINE))
                    .map(StoredTable::rows)
                    .orElseGet(() -> Quarantine.empty(run.spark()));
        }
        if (node.isView()) {
            return view(node);
        }
        StoredTable table =
                asOf.map(record -> earlier(record, lake, owner).table()).orElseGet(() -> lake.open(lake.table(owner)));
        if (!table.exists()) {
            throw TableFailure.input(name + " is not in the lake at " + lake.root() + " yet; run the pipeline first");
        }
        return withProvenance(table, provenance);
    }

    private static Dataset<Row> withProvenance(StoredTable table, List<ProvenanceColumn> provenance) {
        return provenance.isEmpty() ? table.rows() : ProvenanceColumn.hide(table.rowsWithProvenance(provenance));
    }

    private static EarlierVersion earlier(RunRecord record, Lake lake, TableName table) {
        TableVersion version = record.versionOf(
                        lake.open(lake.table(table)).tableVersion().id())
                .orElseThrow(() -> TableFailure.input(
                        table + " was not in the lake after the run " + record.name() + "; choose a later one"));
        return EarlierVersion.of(lake, table, version.version());
    }
}
