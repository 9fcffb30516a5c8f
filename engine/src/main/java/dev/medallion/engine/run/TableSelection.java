package dev.medallion.engine.run;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.ActionRules;
import dev.medallion.api.validation.RequestRules;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.engine.refresh.context.RunContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The tables that a run builds, each after those it reads.
 *
 * @param refreshed the tables named for a full refresh
 * @param downstreamOfRefresh those and all that read them
 */
public record TableSelection(
        TableGraph graph, List<TableNode> tables, Set<TableName> refreshed, Set<TableName> downstreamOfRefresh) {
    /** What is wrong with a request; it needs no Spark to find out. */
    public static List<ValidationError> problems(RunRequest request) {
        var problems = new ArrayList<>(SpecReader.problems(request.spec()));
        problems.addAll(
                RequestRules.problems(request.spec(), request.parameters(), request.tables(), request.fullRefresh()));
        if (request.action() != null) {
            problems.addAll(ActionRules.problems(
                    request.spec(),
                    request.action(),
                    !request.tables().isEmpty() || !request.fullRefresh().isEmpty()));
        }
        return problems;
    }

    static TableSelection of(RunRequest request) {
        var graph = new TableGraph(request.spec());
        List<TableNode> refreshed = nodes(graph, request.fullRefresh());
        List<TableNode> below = graph.withReaders(refreshed);
        List<TableNode> wanted = request.tables().isEmpty()
                ? graph.tables()
                : Stream.concat(
                                request.tables().stream().flatMap(entry -> chosen(graph, entry).stream()),
                                below.stream())
                        .toList();
        return new TableSelection(graph, graph.withInputs(wanted), names(refreshed), names(below));
    }

    /** Without the tables that the run reads from another lake. */
    TableSelection builtIn(RunContext run) {
        List<TableNode> built =
                tables.stream().filter(table -> !run.defers(table.name())).toList();
        run.deferral()
                .ifPresent(other -> run.warnings()
                        .accept("%,d of %,d stored tables are defined as in %s, and are read from there"
                                .formatted(
                                        tables.stream()
                                                .filter(table -> !table.isView() && run.defers(table.name()))
                                                .count(),
                                        tables.stream()
                                                .filter(table -> !table.isView())
                                                .count(),
                                        other.lake().root())));
        return new TableSelection(graph, built, refreshed, downstreamOfRefresh);
    }

    TableSelection withoutRefresh() {
        return new TableSelection(graph, tables, Set.of(), Set.of());
    }

    private static List<TableNode> chosen(TableGraph graph, String entry) {
        List<TableNode> named = nodes(graph, List.of(RequestRules.tableOf(entry)));
        return RequestRules.asksForReaders(entry) ? graph.withReaders(named) : named;
    }

    private static List<TableNode> nodes(TableGraph graph, List<String> names) {
        return names.stream().map(name -> graph.owner(name).orElseThrow()).toList();
    }

    private static Set<TableName> names(List<TableNode> nodes) {
        return nodes.stream().map(TableNode::name).collect(Collectors.toSet());
    }
}
