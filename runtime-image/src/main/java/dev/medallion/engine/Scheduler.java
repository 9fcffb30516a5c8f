package dev.medallion.engine;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.build.Rejection;
import dev.medallion.engine.build.RunContext;
import dev.medallion.engine.build.TableBuild;
import dev.medallion.engine.export.Exports;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.meter.Meter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.spark.sql.SparkSession;

/** Builds each table as soon as those it reads are done, several at a time. */
record Scheduler(RunContext run, Board board, Meter meter) {
    private static final int TABLES_AT_ONCE = 4;

    void build(List<TableNode> inOrder) {
        ExecutorService threads = Executors.newFixedThreadPool(TABLES_AT_ONCE);
        try {
            var done = new HashMap<TableName, CompletableFuture<Void>>();
            for (TableNode table : inOrder) {
                CompletableFuture<?>[] inputs = run.graph().inputs(table.name()).stream()
                        .map(input -> done.get(input.name()))
                        .toArray(CompletableFuture<?>[]::new);
                done.put(
                        table.name(), CompletableFuture.allOf(inputs).thenRunAsync(() -> buildOrBlock(table), threads));
            }
            CompletableFuture.allOf(done.values().toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdownNow();
        }
    }

    private void buildOrBlock(TableNode table) {
        run.graph().inputs(table.name()).stream()
                .filter(input -> !board.isUpToDate(input.name()))
                .findFirst()
                .ifPresentOrElse(
                        input -> board.set(
                                table.name(),
                                TableStatus.of(
                                        table.name().toString(),
                                        TableStatus.State.BLOCKED,
                                        "it reads " + input.name() + ", which "
                                                + (board.state(input.name()) == TableStatus.State.FAILED
                                                        ? "failed"
                                                        : "is blocked"))),
                        () -> build(table));
    }

    private void build(TableNode table) {
        long start = System.nanoTime();
        TableStatus status = TableStatus.of(table.name().toString(), TableStatus.State.RUNNING, null);
        board.set(table.name(), status);
        meter.begin(status.name());
        try {
            SparkSession.setActiveSession(run.spark());
            run.spark()
                    .sparkContext()
                    .setJobGroup(table.name().toString(), table.name().toString(), true);
            status = TableBuild.run(run, table);
            new Exports(run.lake(), run.values(), run.buckets(), table, run.notices()).bringUpToDate();
            board.finish(
                    table.name(),
                    status,
                    Duration.ofNanos(System.nanoTime() - start),
                    meter.end(status.name()).metrics());
        } catch (Throwable e) {
            board.log(table.name().toString(), e);
            if (e instanceof Rejection rejection) {
                status = new TableStatus(
                        status.name(), status.state(), null, 0, 0, 0, 0, 0, rejection.violations(), null, null);
            }
            board.fail(
                    table.name(),
                    status,
                    Failures.explain(e),
                    Duration.ofNanos(System.nanoTime() - start),
                    meter.end(status.name()).metrics());
        }
    }
}
