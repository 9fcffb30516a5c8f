package dev.medallion.engine.refresh.context;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.state.TableState;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables that are not built, but read from another lake. */
public record Deferral(Lake lake, Set<TableName> tables) {
    /** Defers each table that the other lake has by the same definition, unless it reads one that is built. */
    public static Deferral to(
            Lake other, TableGraph graph, PipelineSpec spec, Dependencies values, Set<TableName> refreshed) {
        List<TableNode> changed = Stream.concat(
                        graph.stored().parallelStream()
                                .filter(table -> TableState.of(
                                                other.catalog().commitMetadata(other.table(table.name())))
                                        .filter(state -> isDefinedAs(state, table, spec, values))
                                        .isEmpty())
                                .toList()
                                .stream(),
                        graph.tables().stream().filter(table -> refreshed.contains(table.name())))
                .toList();
        Set<TableName> deferred =
                graph.tables().stream().map(TableNode::name).collect(Collectors.toCollection(HashSet::new));
        graph.withReaders(changed).stream()
                .flatMap(TableNode::withViews)
                .map(TableNode::name)
                .forEach(deferred::remove);
        return new Deferral(other, deferred);
    }

    /** The day and the run differ between any two lakes, so they are no part of a definition. */
    public static boolean isDefinedAs(TableState state, TableNode table, PipelineSpec spec, Dependencies values) {
        return state.definition().equals(TableContext.specHash(table, spec))
                && values.changedSince(state.values()).stream()
                        .noneMatch(name -> Dependencies.isCode(name) || Dependencies.isRunIndependent(name));
    }
}
