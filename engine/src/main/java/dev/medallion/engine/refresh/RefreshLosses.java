package dev.medallion.engine.refresh;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.storage.state.TableState;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Finds what a full refresh would erase that today's input cannot give again. It writes nothing. */
public record RefreshLosses(RunContext run) {
    /** A line for each table that loses something. */
    public List<String> find() {
        return run.graph().stored().stream()
                .filter(node -> run.refreshed().contains(node.name()))
                .flatMap(node -> of(node).map(loss -> node.name() + ": " + loss).stream())
                .toList();
    }

    private Optional<String> of(TableNode node) {
        try (var cache = new CheckpointedRows()) {
            TableContext table = TableContext.open(run, node, cache);
            return TableState.of(table.stored())
                    .filter(any -> !table.resumed())
                    .flatMap(state -> loss(table, state))
                    .map(loss -> "the full refresh loses " + loss + historyOfReaders(node));
        }
        // A full refresh is also the way out of damaged state, so nothing here may stop it.
        catch (Exception e) {
            return Optional.of("cannot tell what the full refresh loses: "
                    + Failures.explain(e).message());
        }
    }

    private static Optional<String> loss(TableContext table, TableState state) {
        Write write = table.spec().write();
        if (write.comparesSnapshots()) {
            return Optional.of("the versions of earlier snapshots");
        }
        if (write.mode() == Write.Mode.REPLACE_PARTITIONS) {
            return Optional.of("the partitions that this run does not write");
        }
        return TableAnalyzer.goneInput(table, state).map(gone -> "the rows of " + gone);
    }

    // One that compares snapshots keeps its history unless it is named itself.
    private String historyOfReaders(TableNode node) {
        String readers = run.graph().withReaders(run.graph().readers(node.name())).stream()
                .filter(reader -> reader.spec().write().mode() == Write.Mode.SCD2
                        && !reader.spec().write().comparesSnapshots())
                .map(reader -> reader.name().toString())
                .sorted()
                .collect(Collectors.joining(", "));
        return readers.isEmpty() ? "" : ", and with them their scd2 history in " + readers;
    }
}
