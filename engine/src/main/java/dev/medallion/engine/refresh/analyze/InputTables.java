package dev.medallion.engine.refresh.analyze;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableNode;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.UntypedColumns;
import dev.medallion.engine.transform.quality.Quarantine;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The versions of the tables that one refresh reads, by the names that its SQL uses. */
public record InputTables(
        RunContext run,
        TableNode reader,
        List<ProvenanceColumn> provenance,
        UntypedColumns untyped,
        SortedMap<String, ReadableTable> tables) {
    /** @param pending tables to take in place of the stored ones, by name */
    static InputTables open(
            RunContext run, TableNode reader, List<ProvenanceColumn> provenance, Map<String, PendingTable> pending) {

        var tables = new TreeMap<String, ReadableTable>();
        for (String name : reader.storedReads()) {
            tables.put(name, pending.containsKey(name) ? pending.get(name) : run.input(name));
        }
        return new InputTables(run, reader, provenance, new UntypedColumns(reader), tables);
    }

    public InputTables with(String name, ReadableTable table) {
        var more = new TreeMap<>(tables);
        more.put(name, table);
        return new InputTables(run, reader, provenance, untyped, more);
    }

    public ReadableTable get(String name) {
        return requireNonNull(tables.get(name), name);
    }

    public Map<String, TableVersion> versions() {
        var versions = new TreeMap<String, TableVersion>();
        tables.forEach((name, table) -> versions.put(name, table.tableVersion()));
        return versions;
    }

    /**
     * Only the inputs that changed, in order of name.
     *
     * @param comparesRows whether to find the new rows of an append-only input that was written again
     */
    Map<String, ChangesSince> changedSince(
            Map<String, TableVersion> versions, boolean comparesRows, boolean mayLoseRows) {
        var changed = new TreeMap<String, ChangesSince>();
        tables.forEach((name, table) -> {
            TableVersion read = versions.get(name);
            ChangesSince changes = read == null ? new ChangesSince.Rewritten("is a new input") : table.since(read);
            if (comparesRows
                    && read != null
                    && changes instanceof ChangesSince.Rewritten
                    && appendOnly().contains(name)) {
                changes = table.addedDespiteRewrite(read, mayLoseRows)
                        .<ChangesSince>map(added -> new ChangesSince.Appended(added, true))
                        .orElse(changes);
            }
            if (!(changes instanceof ChangesSince.Unchanged)) {
                changed.put(name, changes);
            }
        });
        return changed;
    }

    /** The inputs that, by their definitions, never lose a row. An auxiliary table has no definition. */
    Set<String> appendOnly() {
        return tables.keySet().stream()
                .filter(name -> name.contains(".") && !name.startsWith("quarantine."))
                .filter(name ->
                        TableState.of(get(name)).filter(TableState::appendOnly).isPresent())
                .collect(Collectors.toSet());
    }

    /** The inputs' size, with the given rows in place of the tables of their names. */
    public long bytes(Map<String, Scan> narrowed) {
        var all = new HashMap<String, Scan>(tables);
        all.putAll(narrowed);
        return all.values().stream().mapToLong(Scan::bytes).sum();
    }

    /** A scope with all the rows of each input. Only a quarantine can be missing. */
    public SqlScope scope(RunParameters parameters, Dependencies dependencies) {
        var frames = new HashMap<String, Dataset<Row>>();
        tables.forEach((name, table) -> frames.put(
                name,
                table.exists() ? frame(name, table) : IncrementalAnalysis.input(name, Quarantine.empty(run.spark()))));
        return new SqlScope(
                run.spark(), parameters, dependencies, frames, TableTransform.views(reader.views()), run.python(), run);
    }

    /** The scope with these rows under the name. */
    public SqlScope narrowed(SqlScope scope, String name, Scan rows) {
        return scope.with(name, frame(name, rows));
    }

    private Dataset<Row> frame(String name, Scan rows) {
        return IncrementalAnalysis.input(
                name, ProvenanceColumn.hide(untyped.asUsed(rows.rowsWithProvenance(provenance))));
    }
}
