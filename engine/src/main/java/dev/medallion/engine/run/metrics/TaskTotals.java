package dev.medallion.engine.run.metrics;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.connector.file.io.FileTasks;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.StageInfo;

/** What the tasks of one table's build took. */
public final class TaskTotals {
    /** The RDDs that read storage. Spark counts cached blocks as input too. */
    private static final Set<String> SCANS = Set.of("FileScanRDD", "DataSourceRDD", FileTasks.SCAN);

    private final Map<Integer, List<Long>> shuffledRowsByStage = new HashMap<>();
    private final Set<Integer> scanningStages = new HashSet<>();
    private long plannedTasks;
    private long inputBytes;
    private long shuffleBytes;
    private long spillBytes;
    private long stages;
    private long tasks;
    private long runMillis;
    private long gcMillis;
    private Imbalance worst = new Imbalance(0, 0);

    /** The rows that the largest task of a stage read from a shuffle, and those of the median one. */
    public record Imbalance(long largest, long median) {
        long excess() {
            return largest - Advice.SKEW * median;
        }
    }

    synchronized void stageStarted(StageInfo stage) {
        plannedTasks += stage.numTasks();
        if (stage.rddInfos().exists(rdd -> SCANS.contains(rdd.name()))) {
            scanningStages.add(stage.stageId());
        }
    }

    synchronized void taskEnded(int stage, TaskMetrics task) {
        tasks++;
        inputBytes += scanningStages.contains(stage) ? task.inputMetrics().bytesRead() : 0;
        shuffleBytes += task.shuffleWriteMetrics().bytesWritten();
        spillBytes += task.diskBytesSpilled();
        runMillis += task.executorRunTime();
        gcMillis += task.jvmGCTime();
        shuffledRowsByStage
                .computeIfAbsent(stage, any -> new ArrayList<>())
                .add(task.shuffleReadMetrics().recordsRead());
    }

    synchronized void stageEnded(int stage) {
        stages++;
        List<Long> rows = requireNonNullElse(shuffledRowsByStage.remove(stage), List.<Long>of()).stream()
                .filter(count -> count > 0)
                .sorted()
                .toList();
        if (rows.size() > 1) {
            var imbalance = new Imbalance(rows.get(rows.size() - 1), rows.get((rows.size() - 1) / 2));
            worst = worst.largest() == 0 || imbalance.excess() > worst.excess() ? imbalance : worst;
        }
    }

    public synchronized TableMetrics metrics() {
        return new TableMetrics(inputBytes, shuffleBytes, spillBytes, stages, tasks);
    }

    /** How far the build is. The total grows, since Spark plans a stage only once those before it are done. */
    public synchronized String progress() {
        String done = tasks < plannedTasks
                ? "%,d of %,d tasks so far".formatted(tasks, plannedTasks)
                : "between stages, " + Plural.of(tasks, "task") + " so far";
        return "%s, %,d MB read".formatted(done, inputBytes / 1_000_000);
    }

    public synchronized Imbalance imbalance() {
        return worst;
    }

    synchronized long runMillis() {
        return runMillis;
    }

    synchronized long gcMillis() {
        return gcMillis;
    }
}
