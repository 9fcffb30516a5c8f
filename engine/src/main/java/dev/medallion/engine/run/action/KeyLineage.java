package dev.medallion.engine.run.action;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.ColumnSpec;
import dev.medallion.engine.refresh.analyze.StoredPlan;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.catalyst.ColumnLineage;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The columns that have an erasure's keys, in the erased table and in all that read it. */
final class KeyLineage {
    private final RunContext run;
    private final List<TableNode> tables;
    private final Set<String> columns = new HashSet<>();
    private final Set<TableNode> mixed = new HashSet<>();

    KeyLineage(RunContext run, TableNode erased, String key) {
        this.run = run;
        Set<TableNode> below = Set.copyOf(run.graph().withReaders(List.of(erased)));
        tables = run.graph().withInputs(run.graph().tables()).stream()
                .filter(table -> below.contains(table)
                        && !table.isView()
                        && run.lake().open(run.lake().table(table.name())).exists())
                .toList();
        columns.add(erased.name() + "." + key);
        // Only a table that cannot be rebuilt needs them.
        Set<TableNode> needed = Set.copyOf(run.graph()
                .withInputs(tables.stream()
                        .filter(table -> table.spec().write().accumulates())
                        .toList()));
        tables.stream()
                .filter(table -> !table.equals(erased) && needed.contains(table))
                .forEach(this::follow);
    }

    private void follow(TableNode table) {
        try (var cache = new CheckpointedRows()) {
            Optional<Dataset<Row>> plan = StoredPlan.of(TableContext.open(run, table, cache));
            plan.ifPresent(rows ->
                    ColumnLineage.copiesOf(rows, columns).forEach(name -> columns.add(table.name() + "." + name)));
            if (of(table).isEmpty()
                    || ColumnLineage.mixesRows(plan.orElseThrow(), names())
                    || table.storedReads().stream()
                            .flatMap(name -> run.graph().owner(name).stream())
                            .anyMatch(mixed::contains)) {
                mixed.add(table);
            }
        }
    }

    /** The erased table and its stored readers, each after those that it reads. */
    List<TableNode> tables() {
        return tables;
    }

    /** Their names, and those of their quarantines. */
    Set<String> names() {
        return tables.stream()
                .flatMap(
                        table -> Stream.of(table.name().toString(), table.name().quarantine()))
                .collect(Collectors.toSet());
    }

    List<String> of(TableNode table) {
        String prefix = table.name() + ".";
        return columns.stream()
                .filter(column -> column.startsWith(prefix))
                .map(column -> column.substring(prefix.length()))
                .sorted()
                .toList();
    }

    /** The names that a key may have in one of the table's rejected records, which can be from before its steps. */
    Set<String> fieldsOf(TableNode table, List<String> ofSource) {
        var fields = new HashSet<>(of(table));
        fields.addAll(ofSource);
        table.storedReads().stream()
                .flatMap(name -> run.graph().owner(name).stream())
                .forEach(input -> fields.addAll(of(input)));
        table.spec().columns().stream()
                .filter(column -> fields.stream()
                        .anyMatch(field -> field.strip()
                                .equalsIgnoreCase(requireNonNullElse(column.from(), column.name())
                                        .strip())))
                .map(ColumnSpec::name)
                .toList()
                .forEach(fields::add);
        return fields;
    }

    /** Whether values of an erased row can be in rows that do not have its key. */
    boolean mixesRows(TableNode table) {
        return mixed.contains(table);
    }
}
