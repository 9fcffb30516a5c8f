package dev.medallion.engine.run.action;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.ColumnSpec;
import dev.medallion.engine.refresh.analyze.StoredPlan;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.catalyst.ColumnLineage;
import dev.medallion.engine.storage.state.FormerInputs;
import dev.medallion.engine.storage.state.TableState;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The columns that have an erasure's keys, in the erased table and in all that read it, or once did. */
final class KeyLineage {
    private final RunContext run;
    private final List<TableNode> tables;
    private final Set<String> columns = new HashSet<>();
    private final Set<TableNode> mixed = new HashSet<>();
    private final Map<TableNode, FormerInputs> former = new HashMap<>();

    /** The names and ids of the tables and their quarantines. */
    private final Set<String> identities = new HashSet<>();

    KeyLineage(RunContext run, TableNode erased, String key) {
        this.run = run;
        Set<TableNode> below = withAllReaders(erased);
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

    private Set<TableNode> withAllReaders(TableNode erased) {
        try (var cache = new CheckpointedRows()) {
            for (TableNode table : run.graph().stored()) {
                FormerInputs known = FormerInputs.of(run.lake(), table.name());
                if (TableState.of(run.input(table.toString())).isPresent()) {
                    former.put(
                            table,
                            TableContext.open(run, table, cache)
                                    .outdatedState()
                                    .map(known::with)
                                    .orElse(known));
                }
            }
        }
        var below = new HashSet<TableNode>();
        for (List<TableNode> found = List.of(erased); !found.isEmpty(); ) {
            run.graph().withReaders(found).stream()
                    .filter(below::add)
                    .flatMap(table -> Stream.of(table.toString(), table.name().quarantine()))
                    .forEach(name -> identities.addAll(
                            List.of(name, run.input(name).tableVersion().id())));
            found = former.entrySet().stream()
                    .filter(table -> !below.contains(table.getKey())
                            && !Collections.disjoint(table.getValue().inVersions(), identities))
                    .map(Map.Entry::getKey)
                    .toList();
        }
        return below;
    }

    /** Whether it has rows that an earlier definition took from one of the tables. */
    boolean hasRowsOfEarlierDefinition(TableNode table) {
        return former.containsKey(table)
                && !Collections.disjoint(former.get(table).inRows(), identities);
    }

    private void follow(TableNode table) {
        if (Collections.disjoint(table.storedReads(), identities)) {
            return;
        }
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
