package dev.medallion.engine;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.Nearest;
import dev.medallion.api.validation.ParameterRules;
import dev.medallion.api.validation.Problem;
import dev.medallion.api.validation.SpecReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The tables that a run builds, each after those it reads.
 *
 * @param refreshed the tables named for a full refresh
 * @param belowRefreshed those and all that read them
 */
public record Selection(
        TableGraph graph, List<TableNode> tables, Set<TableName> refreshed, Set<TableName> belowRefreshed) {
    /** What is wrong with a request; it needs no Spark to find out. */
    public static List<Problem> problems(RunRequest request) {
        var problems = new ArrayList<>(SpecReader.problems(request.spec()));
        List<String> names = new TableGraph(request.spec()).names();
        Map.of("tables", request.tables(), "fullRefresh", request.fullRefresh())
                .forEach((field, wanted) -> wanted.stream()
                        .filter(name -> !names.contains(name.toLowerCase(Locale.ROOT)))
                        .forEach(name -> problems.add(
                                new Problem(field, "unknown table '" + name + "'; " + Nearest.hint(name, names)))));
        problems.addAll(ParameterRules.reserved("parameters", request.parameters()));
        problems.addAll(
                ParameterRules.unknown(request.spec(), request.parameters().keySet()));
        problems.addAll(
                ParameterRules.unused(request.spec(), request.parameters().keySet()));
        return problems;
    }

    static Selection of(RunRequest request) {
        var graph = new TableGraph(request.spec());
        List<TableNode> refreshed = nodes(graph, request.fullRefresh());
        List<TableNode> below = graph.withReaders(refreshed);
        List<TableNode> wanted = request.tables().isEmpty()
                ? graph.tables()
                : Stream.concat(nodes(graph, request.tables()).stream(), below.stream())
                        .toList();
        return new Selection(graph, graph.withInputs(wanted), names(refreshed), names(below));
    }

    private static List<TableNode> nodes(TableGraph graph, List<String> names) {
        return names.stream().map(name -> graph.owner(name).orElseThrow()).toList();
    }

    private static Set<TableName> names(List<TableNode> nodes) {
        return nodes.stream().map(TableNode::name).collect(Collectors.toSet());
    }
}
