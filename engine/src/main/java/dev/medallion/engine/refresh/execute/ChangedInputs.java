package dev.medallion.engine.refresh.execute;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.refresh.analyze.InputTables;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.CostRule;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.incremental.Fold;
import dev.medallion.engine.spark.incremental.InputVersions;
import dev.medallion.engine.spark.incremental.KeyedQuery;
import dev.medallion.engine.spark.incremental.NetChange;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ChangedTable;
import dev.medallion.engine.storage.ComputedRows;
import dev.medallion.engine.storage.RowChanges;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.transform.TableTransform;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The rows that a table's inputs have lost and gained since it last read them. */
final class ChangedInputs {
    private final TableContext table;
    private final InputTables inputs;
    private final SqlScope whole;
    private final KeyedQuery query;
    private final Map<String, ChangedTable> tables = new TreeMap<>();
    private final Map<String, RowChanges> changes = new TreeMap<>();
    private final Map<String, NetChange> netChanges = new HashMap<>();
    private final Supplier<SqlScope> before = Suppliers.memoize(this::earlierScope);

    /** Checks the sizes before it reads any row of a large input. */
    ChangedInputs(TableAnalysis analysis, SqlScope whole, KeyedQuery query, Optional<Fold> totals) {
        table = analysis.table();
        inputs = analysis.inputs();
        this.whole = whole;
        this.query = query;
        Map<String, TableVersion> read = table.previous().orElseThrow().inputs();
        analysis.changes()
                .inputs()
                .changed()
                .keySet()
                .forEach(input -> tables.put(
                        input,
                        new ChangedTable(
                                (StoredTable) inputs.get(input), requireNonNull(read.get(input)), rows -> rows)));
        analysis.source()
                .filter(any -> !inputs.tables().containsKey(TableTransform.SOURCE))
                .ifPresent(source ->
                        tables.put(TableTransform.SOURCE, source.changedTable().orElseThrow()));
        var cost = new CostRule(table.spec());
        tables.forEach((input, changed) -> {
            RowChanges rows = changed.rowChanges()
                    .orElseThrow(
                            () -> new RebuildInstead(
                                    input
                                            + " changed, and its rows cannot be followed past an empty start, a rollback, a change of columns, or a clean-up of its log or files"));
            changes.put(input, rows);
            // A small table has no deletion vectors, so any change writes all its rows again. Comparing them costs
            // little.
            boolean isCompared = rows.inRemovedFiles() > 0
                    && CostRule.isMinor(
                            changed.table().bytes(), analysis.changes().inputs().bytes());
            RebuildInstead.ifPresent(cost.tooManyRows(
                    input,
                    isCompared ? net(input).count() : rows.count(),
                    changed.table().count(),
                    totals.isPresent()));
        });
        RebuildInstead.ifPresent(cost.tooScattered(
                description(),
                changes.values().stream().mapToLong(RowChanges::scanned).sum(),
                whole.tables().keySet().stream().mapToLong(this::count).sum(),
                table.stored().count(),
                () -> totals.map(fold -> fold.distinctValues(table.stored().rows()))
                        .orElse(0L)));
    }

    private NetChange net(String input) {
        RowChanges rows = requireNonNull(changes.get(input));
        return netChanges.computeIfAbsent(
                input, any -> new NetChange(rows.removed(), rows.added(), compared(input), cache()));
    }

    // A row that is rejected before the steps is quarantined with all its columns.
    private List<String> compared(String input) {
        List<String> used = query.usedColumns(input);
        boolean needsAll = !table.spec().columns().isEmpty() || table.spec().source() != null;
        boolean hasQuarantine = table.auxiliaryTables().present().contains(AuxiliaryTable.QUARANTINE);
        return Stream.of(whole.rows(input).columns())
                .filter(name -> needsAll || used.contains(name) || (hasQuarantine && name.equals(Columns.SOURCE_FILE)))
                .toList();
    }

    /** Comparing old and new rows reads all their used columns, which pays where many rows may turn out to be the same. */
    private Dataset<Row> touchedRows(String input, RowChanges rows) {
        boolean mayCancel = 4 * rows.inRemovedFiles() > rows.count()
                || 2 * query.usedColumns(input).size() <= rows.added().columns().length;
        return mayCancel || netChanges.containsKey(input)
                ? net(input).rows()
                : rows.removed().union(rows.added());
    }

    private SqlScope earlierScope() {
        SqlScope scope = whole;
        for (Map.Entry<String, ChangedTable> input : tables.entrySet()) {
            scope = inputs.narrowed(
                    scope,
                    input.getKey(),
                    input.getValue()
                            .before()
                            .orElseThrow(() -> new RebuildInstead(
                                    input.getKey() + " changed, and no longer has the version that was last read")));
        }
        return scope;
    }

    Set<String> names() {
        return tables.keySet();
    }

    String description() {
        return String.join(" and ", names()) + " changed";
    }

    private Scan stored(String input) {
        return tables.containsKey(input) ? tables.get(input).table() : inputs.get(input);
    }

    long count(String input) {
        return stored(input).count();
    }

    /** Of all inputs, changed or not. */
    String largest() {
        return Collections.max(
                whole.tables().keySet(),
                Comparator.comparing(input -> stored(input).bytes()));
    }

    /**
     * The files of a merged input that hold its changed keys. A merge takes out every row of a key that it changes, so
     * after merges alone those are the files that they added.
     */
    Scan inFilesWith(String input, KeySet changedKeys) {
        return requireNonNull(changes.get(input))
                .ownFiles()
                .orElseGet(() -> requireNonNull(tables.get(input)).table().inFilesWith(changedKeys));
    }

    InputTables inputs() {
        return inputs;
    }

    EmptyPartitionValues emptyPartitionValues() {
        return new EmptyPartitionValues(table);
    }

    CheckpointedRows cache() {
        return table.cache();
    }

    SqlScope now() {
        return whole;
    }

    SqlScope before() {
        return before.get();
    }

    /** Each changed input's removed and added rows together. */
    Map<String, Scan> rows() {
        return Maps.transformValues(
                changes, rows -> new ComputedRows(rows.removed().union(rows.added()), rows::count));
    }

    InputVersions versions() {
        return new InputVersions(
                table.spark(),
                whole::rows,
                name -> before().rows(name),
                new TreeMap<>(Maps.transformEntries(changes, this::touchedRows)),
                cache()::checkpoint);
    }

    /** A scope in which the input has just these of its changed rows. Columns that the query does not use are null. */
    SqlScope with(String input, Function<NetChange, Dataset<Row>> which) {
        return inputs.narrowed(
                whole,
                input,
                new ComputedRows(Schemas.conform(
                        which.apply(net(input)),
                        requireNonNull(changes.get(input)).added().schema())));
    }
}
