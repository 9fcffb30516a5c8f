package dev.medallion.engine.build;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.progress.Companion;
import dev.medallion.engine.progress.Companions;
import dev.medallion.engine.progress.Definition;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.stream.Checkpoints;
import java.util.Map;
import java.util.Optional;

/**
 * A table as one build finds it, with the remnants of any failed build undone.
 *
 * @param previous its progress; empty if it has none, or is being refreshed
 * @param resumed whether an earlier attempt of this run made its last commit
 * @param held keeps rows until the build ends
 */
record Standing(
        RunContext run,
        TableNode node,
        StoredTable stored,
        Optional<Progress> previous,
        boolean resumed,
        Companions companions,
        HeldRows held) {
    static Standing open(RunContext run, TableNode node, HeldRows held) {
        StoredTable stored = run.lake().open(run.lake().table(node.name()));
        Optional<Progress> committed = Progress.of(stored);
        boolean resumed = committed
                .filter(progress -> progress.run().equals(run.request().uid()))
                .isPresent();
        boolean refreshing = run.refreshed().contains(node.name()) && !resumed;
        if (stored.exists() && committed.isEmpty() && !refreshing) {
            throw TableFailure.refreshRequired(
                    run.lake().table(node.name()) + " holds a table that Medallion did not write");
        }
        Companions companions = Companions.open(
                run.lake(),
                node.name(),
                node.spec().write().maintain(),
                committed.map(Progress::companions).orElse(Map.of()));
        return new Standing(run, node, stored, refreshing ? Optional.empty() : committed, resumed, companions, held);
    }

    TableSpec spec() {
        return node.spec();
    }

    String definition() {
        return Definition.digest(spec(), run.request().spec().sparkConf());
    }

    Checkpoints checkpoints() {
        return new Checkpoints(
                run.lake().state(node.name(), "stream"), run.lake().hadoop());
    }

    String firstBuildReason() {
        return stored.exists() ? "full refresh" : "first build";
    }

    /** What happened to the table behind the engine's back, if anything did. */
    Optional<String> damage() {
        if (companions.isLost(Companion.EVENTS)) {
            return Optional.of("the events kept beside it are gone");
        }
        if (previous.map(Progress::stream)
                .filter(mark -> !checkpoints().has(mark))
                .isPresent()) {
            return Optional.of("the state of its stream is gone");
        }
        Mark own =
                new Mark(stored.mark().id(), stored.ownVersion(), stored.mark().columns());
        return stored.since(own) instanceof Growth.Unchanged
                ? Optional.empty()
                : Optional.of("it was changed or restored outside Medallion");
    }

    /** Refuses to go on, or to rebuild, where that would spoil or lose rows that cannot be recomputed. */
    void requireKeptAs(Optional<String> wanted) {
        previous.map(Progress::keptAs)
                .filter(kept -> !wanted.equals(Optional.of(kept)))
                .ifPresent(kept -> {
                    throw TableFailure.refreshRequired("the table holds " + kept
                            + ", which cannot be recomputed and do not fit the new definition");
                });
    }

    void notice(String message) {
        run.notices().accept(node.name() + ": " + message);
    }
}
