package dev.medallion.engine.run;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.metrics.TaskMetricsListener;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;

/** Builds each table as soon as those it reads are done, several at a time. */
record DagRunner(RunContext run, RunStatusTracker tracker, TaskMetricsListener metrics) {
    private static final int MIN_TABLES_AT_ONCE = 4;
    // Beyond this the driver, which plans them all, is the limit.
    private static final int MAX_TABLES_AT_ONCE = 16;
    // On a cluster each report is a write to the API server.
    private static final long PROGRESS_SECONDS = 10;

    /** One for each core that the run may have. */
    static int tablesAtOnce(RunContext run) {
        SparkContext spark = run.spark().sparkContext();
        var executors = run.request().spec().executors();
        long cores = spark.isLocal() ? spark.defaultParallelism() : (long) executors.max() * executors.cores();
        return (int) Math.max(MIN_TABLES_AT_ONCE, Math.min(MAX_TABLES_AT_ONCE, cores));
    }

    void build(List<TableNode> inOrder) {
        ExecutorService threads = Executors.newFixedThreadPool(tablesAtOnce(run));
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        ScheduledFuture<?> progress = timer.scheduleAtFixedRate(
                () -> tracker.describeRunning(
                        Duration.ofSeconds(PROGRESS_SECONDS / 2),
                        table -> metrics.totals(table.toString()).progress()),
                PROGRESS_SECONDS,
                PROGRESS_SECONDS,
                TimeUnit.SECONDS);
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
            progress.cancel(false);
            timer.shutdown();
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
