package dev.medallion.engine.refresh.diff;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.refresh.context.Deferral;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.TableState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Compares a run's lake with another. It writes to neither. */
public record LakeDiff(RunContext run, Lake other) {
    public List<TableDiff> tables() {
        Dependencies values = run.noDependencies();
        Map<TableName, TableState> states = new HashMap<>();
        run.graph()
                .stored()
                .forEach(table -> state(run.lake(), table.name()).ifPresent(state -> states.put(table.name(), state)));
        // What an earlier edit left behind is not what the pipeline gives now, and neither is what was built from it.
        Set<TableNode> outdated = Set.copyOf(run.graph()
                .withReaders(run.graph().stored().stream()
                        .filter(table -> states.containsKey(table.name())
                                && !Deferral.isDefinedAs(
                                        states.get(table.name()),
                                        table,
                                        run.request().spec(),
                                        values))
                        .toList()));
        Stream<TableDiff> declared = run.graph().stored().stream()
                .map(table -> states.containsKey(table.name()) && !outdated.contains(table)
                        ? compare(table)
                        : TableDiff.of(
                                table.name(),
                                run.defers(table.name()) ? TableDiff.State.DEFERRED : TableDiff.State.NOT_BUILT));
        Stream<TableDiff> removed = other.tableFolders().stream()
                .filter(name -> run.graph()
                                .owner(name.toString())
                                .filter(table -> !table.isView())
                                .isEmpty()
                        && state(other, name).isPresent())
                .map(name -> TableDiff.of(name, TableDiff.State.REMOVED));
        return Stream.concat(declared, removed).toList();
    }

    private static Optional<TableState> state(Lake lake, TableName table) {
        return TableState.of(lake.catalog().commitMetadata(lake.table(table)));
    }

    private TableDiff compare(TableNode table) {
        Dataset<Row> after = run.lake().open(run.lake().table(table.name())).rows();
        StoredTable stored = other.open(other.table(table.name()));
        Dataset<Row> before = stored.exists() ? stored.rows() : after.limit(0);
        List<String> columns = columns(before, after);
        try (var cache = new CheckpointedRows()) {
            TableDiff.Rows rows = new RowDiff(before, after, cache).summary(keys(table.spec()));
            boolean isEqual = columns.isEmpty() && rows.samples().isEmpty();
            TableDiff.State state = isEqual ? TableDiff.State.EQUAL : TableDiff.State.CHANGED;
            return new TableDiff(
                    table.name(), stored.exists() ? state : TableDiff.State.ADDED, columns, Optional.of(rows));
        }
    }

    private static List<String> keys(TableSpec table) {
        return table.write().mode() == Write.Mode.MERGE
                ? table.write().keys()
                : table.expect().stream()
                        .flatMap(rule -> Stream.ofNullable(rule.unique()))
                        .findFirst()
                        .orElse(List.of());
    }

    private static List<String> columns(Dataset<Row> before, Dataset<Row> after) {
        var lines = new ArrayList<String>();
        for (String name : Columns.visible(after)) {
            Optional<String> old = Columns.lookUp(before, name);
            if (old.isEmpty()) {
                lines.add("added column " + name + " " + type(after, name));
            } else if (!type(before, old.get()).equals(type(after, name))) {
                lines.add("column " + name + " was " + type(before, old.get()) + " and is " + type(after, name));
            }
        }
        Columns.visible(before).stream()
                .filter(name -> Columns.lookUp(after, name).isEmpty())
                .forEach(name -> lines.add("removed column " + name + " " + type(before, name)));
        return lines;
    }

    private static String type(Dataset<Row> rows, String name) {
        return rows.schema().apply(name).dataType().catalogString();
    }
}
