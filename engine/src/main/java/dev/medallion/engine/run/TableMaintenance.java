package dev.medallion.engine.run;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.Maintain;
import dev.medallion.api.table.TableName;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.TableState;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.spark.sql.SparkSession;

/** Compacts and vacuums the tables that a run changed. It comes last, when their readers have taken what they need. */
record TableMaintenance(RunContext run, RunStatusTracker tracker) {
    private static final long SMALL_FILE_BYTES = 8 << 20;
    private static final int MAX_SMALL_FILES = 16;

    void maintain(List<TableNode> tables, Set<String> changed) {
        ExecutorService threads = Executors.newFixedThreadPool(DagRunner.tablesAtOnce(run));
        try {
            CompletableFuture.allOf(tables.stream()
                            .filter(table -> changed.contains(table.name().toString()))
                            .map(table -> CompletableFuture.runAsync(() -> maintainOrWarn(table), threads))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdownNow();
        }
    }

    private void maintainOrWarn(TableNode table) {
        Maintain maintain = table.spec().write().maintain();
        try {
            SparkSession.setActiveSession(run.spark());
            if (maintain == null) {
                compactIncrements(table);
            } else {
                tracker.maintaining(table.name());
                maintain(table.name(), maintain);
            }
        } catch (Throwable e) {
            tracker.log("Maintenance of " + table.name(), e);
            tracker.warn(table.name() + ": the rows are published, but "
                    + (maintain == null ? "compaction" : "write.maintain") + " failed: "
                    + Failures.explain(e).message());
        }
    }

    // Each increment by key adds a file, and has to search those of all earlier ones.
    private void compactIncrements(TableNode node) {
        if (node.spec().write().keys().isEmpty() && !tracker.replacedSomeRows(node.name())) {
            return;
        }
        StoredTable table = run.lake().open(run.lake().table(node.name()));
        table.compactSmallFiles(SMALL_FILE_BYTES, MAX_SMALL_FILES);
    }

    private void maintain(TableName name, Maintain maintain) {
        Lake lake = run.lake();
        StoredTable table = lake.open(lake.table(name));
        var stored = new ArrayList<>(List.of(table));
        TableState.of(table)
                .ifPresent(progress -> progress.auxiliaryTables()
                        .keySet()
                        .forEach(kind -> stored.add(lake.open(kind.folder(lake, name)))));
        if (maintain.compact()) {
            stored.forEach(StoredTable::compact);
        }
        // A reader that is behind still needs the files that compaction replaced.
        TimeSpan retain = maintain.retain();
        if (retain != null
                && run.graph().storedReaders(name).stream().allMatch(reader -> tracker.isUpToDate(reader.name()))) {
            stored.forEach(each -> each.vacuum(retain.duration()));
        }
    }
}
