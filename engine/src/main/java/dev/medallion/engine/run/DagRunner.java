package dev.medallion.engine.run;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.metrics.TaskMetricsListener;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Builds each table as soon as those it reads are done, several at a time. */
record DagRunner(RunContext run, RunStatusTracker tracker, TaskMetricsListener metrics) {
    private static final int TABLES_AT_ONCE = 4;

    void build(List<TableNode> inOrder) {
        ExecutorService threads = Executors.newFixedThreadPool(TABLES_AT_ONCE);
        try {
            var done = new HashMap<TableName, CompletableFuture<Void>>();
            for (TableNode table : inOrder) {
                CompletableFuture<?>[] inputs = run.graph().inputs(table.name()).stream()
                        .filter(input -> !run.defers(input.name()))
                        .map(input -> done.get(input.name()))
                        .toArray(CompletableFuture<?>[]::new);
                done.put(
                        table.name(), CompletableFuture.allOf(inputs).thenRunAsync(() -> buildOrBlock(table), threads));
            }
            CompletableFuture.allOf(done.values().toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdownNow();
            run.python().releaseCaches();
        }
    }

    private void buildOrBlock(TableNode table) {
        run.graph().inputs(table.name()).stream()
                .filter(input -> !run.defers(input.name()) && !tracker.isUpToDate(input.name()))
                .findFirst()
                .ifPresentOrElse(
                        input -> tracker.set(
                                table.name(),
                                TableStatus.of(
                                        table.name().toString(),
                                        TableStatus.State.BLOCKED,
                                        "it reads " + input.name() + ", which "
                                                + (tracker.state(input.name()) == TableStatus.State.FAILED
                                                        ? "failed"
                                                        : "is blocked"))),
                        new TableTask(run, table, tracker, metrics));
    }
}
