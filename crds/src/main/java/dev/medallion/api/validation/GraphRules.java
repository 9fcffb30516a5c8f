package dev.medallion.api.validation;

import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Rules about what tables read. */
final class GraphRules {
    private GraphRules() {}

    static List<ValidationError> problems(TableGraph graph, List<ExternalTable> external) {
        List<String> externalNames =
                external.stream().map(ExternalTable::fullName).toList();
        var problems = new ArrayList<ValidationError>();
        var earlierNames = new HashSet<TableName>();
        for (TableNode table : graph.tables()) {
            graph.owner(table.name().toString())
                    .filter(first -> !first.field().equals(table.field()))
                    .ifPresent(first -> problems.add(new ValidationError(
                            table.field() + ".name",
                            "duplicate table " + table.name() + ", first declared at " + first.field()
                                    + "; rename one of them")));
            if (table.spec().renamedFrom() != null) {
                var found = new ValidationErrors(table.field() + ".renamedFrom", problems);
                found.require(
                        table.earlierName().isPresent(), "is no table's name; write it as <name> or <layer>.<name>");
                table.earlierName().ifPresent(old -> {
                    found.require(
                            graph.owner(old.toString()).isEmpty(),
                            old
                                    + " is still declared; to use that name again, first run the rename and remove renamedFrom");
                    found.require(earlierNames.add(old), "another table is renamed from " + old + " too; remove one");
                });
            }
            if (table.spec().watermark() != null && table.startsFromView()) {
                problems.add(
                        new ValidationError(
                                table.field() + ".from",
                                "a watermark needs the new rows of a stored table; read that, and put the view's query in a sql step"));
            }
            for (Snippet snippet : table.snippets()) {
                for (String name : snippet.reads()) {
                    (name.startsWith(ExternalTable.PREFIX)
                                    ? undeclared(name, externalNames)
                                    : fault(graph, table.name(), name))
                            .ifPresent(message -> problems.add(new ValidationError(
                                    table.field() + "." + snippet.field(), message, snippet.lineOf(name))));
                }
            }
        }
        List<TableNode> cycle = graph.cycle();
        if (!cycle.isEmpty()) {
            String chain = cycle.stream().map(table -> table.name().toString()).collect(Collectors.joining(" -> "));
            problems.add(new ValidationError(
                    cycle.get(0).field(),
                    "tables read each other in a cycle: " + chain + "; remove one of these reads"));
        }
        return problems;
    }

    private static Optional<String> undeclared(String name, List<String> external) {
        return external.contains(name)
                ? Optional.empty()
                : Optional.of("unknown table '" + name + "'; "
                        + DidYouMean.to(name, external)
                                .map(nearest -> "did you mean '" + nearest + "'?")
                                .orElse("declare it under spec.external"));
    }

    private static Optional<String> fault(TableGraph graph, TableName reader, String name) {
        Optional<TableNode> read = graph.owner(name);
        if (read.isEmpty()) {
            return Optional.of("unknown table '" + name + "'; "
                    + DidYouMean.hint(
                            name,
                            graph.names().stream()
                                    .filter(other -> !other.equals(reader.toString()))
                                    .toList()));
        }
        if (read.get().isView() && name.equals(read.get().name().quarantine())) {
            return Optional.of(read.get().name() + " is a view, which has no quarantine; read that of a stored table");
        }
        Layer layer = read.get().name().layer();
        return layer.compareTo(reader.layer()) > 0
                ? Optional.of(reader + " reads " + name + " from a higher layer; move " + reader.name() + " to " + layer
                        + ", or read a lower table")
                : Optional.empty();
    }
}
