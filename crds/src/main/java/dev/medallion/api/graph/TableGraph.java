package dev.medallion.api.graph;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** The tables of a pipeline and what each reads. It can be built from a faulty spec, so that the fault can be named. */
public final class TableGraph {
    private final List<TableNode> tables = new ArrayList<>();
    private final Map<String, TableNode> owners = new HashMap<>();
    private final Map<TableName, List<TableNode>> inputs = new HashMap<>();

    private final Map<TableName, List<TableNode>> readers = new HashMap<>();

    public TableGraph(PipelineSpec spec) {
        var declared = new ArrayList<TableNode>();
        for (Layer layer : Layer.values()) {
            for (int i = 0; i < spec.layer(layer).size(); i++) {
                TableSpec table = spec.layer(layer).get(i);
                declared.add(new TableNode(
                        new TableName(layer, table.name()),
                        "spec." + layer + "[" + i + "]",
                        table,
                        Snippets.of(table),
                        new TreeMap<>()));
            }
        }
        var views = new Views(declared);
        for (TableNode table : declared) {
            TableNode node = views.attach(table);
            tables.add(node);
            owners.putIfAbsent(node.name().toString(), node);
            owners.putIfAbsent(node.name().quarantine(), node);
        }
        for (TableNode table : tables) {
            inputs.putIfAbsent(
                    table.name(),
                    table.reads().stream()
                            .flatMap(name -> owner(name).stream())
                            .distinct()
                            .toList());
            inputs(table.name())
                    .forEach(input -> readers.computeIfAbsent(input.name(), any -> new ArrayList<>())
                            .add(table));
        }
    }

    /** The tables as they are listed. */
    public List<TableNode> tables() {
        return Collections.unmodifiableList(tables);
    }

    public List<String> names() {
        return tables.stream().map(table -> table.name().toString()).toList();
    }

    /** The table with this name, or the one whose quarantine has it. */
    public Optional<TableNode> owner(String name) {
        return Optional.ofNullable(owners.get(name.toLowerCase(Locale.ROOT)));
    }

    public List<TableNode> inputs(TableName table) {
        return inputs.getOrDefault(table, List.of());
    }

    public List<TableNode> readers(TableName table) {
        return Collections.unmodifiableList(readers.getOrDefault(table, List.of()));
    }

    /** The stored tables that read this one, directly or through views. */
    public List<TableNode> storedReaders(TableName table) {
        return reach(
                        readers(table),
                        name -> owner(name.toString()).filter(TableNode::isView).isPresent()
                                ? readers(name)
                                : List.of())
                .stream()
                .filter(reader -> !reader.isView())
                .toList();
    }

    /** The tables that are no views. */
    public List<TableNode> stored() {
        return tables.stream().filter(table -> !table.isView()).toList();
    }

    /** These tables and all that they read, each after its inputs. */
    public List<TableNode> withInputs(Collection<TableNode> wanted) {
        return reach(wanted, this::inputs);
    }

    /** These tables and all that read them. */
    public List<TableNode> withReaders(Collection<TableNode> changed) {
        return reach(changed, this::readers);
    }

    private static List<TableNode> reach(Collection<TableNode> starts, Function<TableName, List<TableNode>> next) {
        var ordered = new ArrayList<TableNode>();
        var seen = new HashSet<TableName>();
        starts.forEach(start -> visit(start, next, seen, ordered));
        return ordered;
    }

    private static void visit(
            TableNode table, Function<TableName, List<TableNode>> next, Set<TableName> seen, List<TableNode> ordered) {
        if (seen.add(table.name())) {
            next.apply(table.name()).forEach(other -> visit(other, next, seen, ordered));
            ordered.add(table);
        }
    }

    /** A chain of reads that ends where it began; empty if there is none. */
    public List<TableNode> cycle() {
        var cleared = new HashSet<TableName>();
        return tables.stream()
                .map(table -> cycleFrom(table, new ArrayList<>(), cleared))
                .filter(cycle -> !cycle.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private List<TableNode> cycleFrom(TableNode table, List<TableNode> trail, Set<TableName> cleared) {
        if (cleared.contains(table.name())) {
            return List.of();
        }
        int first = trail.indexOf(table);
        trail.add(table);
        if (first >= 0) {
            return trail.subList(first, trail.size());
        }
        for (TableNode input : inputs(table.name())) {
            List<TableNode> cycle = cycleFrom(input, trail, cleared);
            if (!cycle.isEmpty()) {
                return cycle;
            }
        }
        trail.remove(trail.size() - 1);
        cleared.add(table.name());
        return List.of();
    }
}
