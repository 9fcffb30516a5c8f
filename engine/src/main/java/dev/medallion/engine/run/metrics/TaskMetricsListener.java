package dev.medallion.engine.run.metrics;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Books each task to the table whose thread started it. */
public final class TaskMetricsListener extends SparkListener implements AutoCloseable {
    private static final String TABLE_PROPERTY = "medallion.table";
    private static final long TIMEOUT_MILLIS = 2000;

    private final SparkContext spark;
    private final String run = UUID.randomUUID() + "/";
    private final Instant start = Instant.now();
    private final Map<String, TaskTotals> tables = new ConcurrentHashMap<>();
    private final Map<Integer, TaskTotals> stages = new HashMap<>();
    private final AtomicLong busyMillis = new AtomicLong();

    public TaskMetricsListener(SparkContext spark) {
        this.spark = spark;
        spark.addSparkListener(this);
    }

    /** Books from now on what this thread starts, and what the threads that it starts do. */
    public void begin(String table) {
        tables.put(run + table, new TaskTotals());
        spark.setLocalProperty(TABLE_PROPERTY, run + table);
    }

    /** What was booked, once Spark has told of it. */
    public TaskTotals end(String table) {
        try {
            spark.listenerBus().waitUntilEmpty(TIMEOUT_MILLIS);
        } catch (TimeoutException busy) {
            // Other tables keep the queue filled. This one's events were ahead of theirs.
        }
        return totals(table);
    }

    public TaskTotals totals(String table) {
        return tables.getOrDefault(run + table, new TaskTotals());
    }

    Duration busy() {
        return Duration.ofMillis(busyMillis.get());
    }

    Duration elapsed() {
        return Duration.between(start, Instant.now());
    }

    @Override
    public void onStageSubmitted(SparkListenerStageSubmitted event) {
        Optional.ofNullable(event.properties())
                .map(properties -> properties.getProperty(TABLE_PROPERTY))
                .map(tables::get)
                .ifPresent(totals -> {
                    stages.put(event.stageInfo().stageId(), totals);
                    totals.stageStarted(event.stageInfo());
                });
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd event) {
        TaskTotals totals = stages.get(event.stageId());
        if (totals != null && event.taskMetrics() != null) {
            totals.taskEnded(event.stageId(), event.taskMetrics());
            busyMillis.addAndGet(event.taskInfo().duration());
        }
    }

    @Override
    public void onStageCompleted(SparkListenerStageCompleted event) {
        int stage = event.stageInfo().stageId();
        Optional.ofNullable(stages.remove(stage)).ifPresent(totals -> totals.stageEnded(stage));
    }

    @Override
    public void close() {
        spark.removeSparkListener(this);
    }
}
