package dev.medallion.engine.run;

import dev.medallion.api.run.LastBatch;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.metrics.TaskMetricsListener;
import dev.medallion.engine.spark.sql.RunParameters;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** Keeps tables current with one batch after another. Each is a run of its own to the lake, so a kill harms none. */
final class ContinuousRun implements RunListener {
    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(2);
    private static final Duration MAINTENANCE_INTERVAL = Duration.ofMinutes(10);
    private static final Duration RECORD_INTERVAL = Duration.ofMinutes(1);
    private static final int WARNINGS_REMEMBERED = 1000;

    private final PipelineSession pipeline;
    private final RunRequest request;
    private final RunParameters values;
    private final RunListener listener;
    private final TaskMetricsListener metrics;
    private final Consumer<RunReport> history;
    private final CumulativeCounts totals = new CumulativeCounts();
    private final Set<String> warned = new HashSet<>();
    private final Set<String> awaitingMaintenance = new HashSet<>();
    private Instant lastMaintenance = Instant.now();
    private Instant lastRecord = Instant.MIN;
    private boolean isFirstBatch = true;

    ContinuousRun(
            PipelineSession pipeline,
            RunRequest request,
            RunParameters values,
            RunListener listener,
            TaskMetricsListener metrics,
            Consumer<RunReport> history) {
        this.history = history;
        this.pipeline = pipeline;
        this.request = request;
        this.values = values;
        this.listener = listener;
        this.metrics = metrics;
    }

    /** Goes on until a batch fails or a stop is asked for. */
    RunReport run(StopSignal stop) throws InterruptedException {
        Duration interval = Optional.ofNullable(request.spec().batchInterval())
                .map(TimeSpan::duration)
                .orElse(DEFAULT_INTERVAL);
        var streamingProgress = new StreamingProgress(null, Instant.now(), false, 0, interval);
        TableSelection selection = TableSelection.of(request);
        while (true) {
            Instant start = Instant.now().truncatedTo(ChronoUnit.MILLIS);
            var batch = new RunRequest(
                    request.name(),
                    request.uid() + "/" + UUID.randomUUID(),
                    start,
                    request.spec(),
                    request.parameters(),
                    request.tables(),
                    List.of());
            var tracker = new RunStatusTracker(selection.tables(), this, values::redact);
            RunContext run = pipeline.context(batch, values.of(batch), selection, tracker::warn);
            new DagRunner(run, tracker, metrics).build(selection.tables());
            RunReport report = tracker.report();
            List<TableStatus> soFar = totals.add(report.tables());
            listener.progress(soFar);
            if (report.failure() != null) {
                return new RunReport(soFar, report.failure());
            }
            streamingProgress = next(streamingProgress, run, report.tables(), tracker.backlog(), start);
            listener.streamingProgress(streamingProgress);
            maintainWhenDue(run, tracker, selection);
            if (lastRecord.plus(RECORD_INTERVAL).isBefore(start)) {
                history.accept(new RunReport(soFar, null));
                lastRecord = start;
            }
            isFirstBatch = false;
            selection = selection.withoutRefresh();
            stop.sleepUntil(streamingProgress.backlog() > 0 ? start : start.plus(interval));
            if (stop.isAsked()) {
                return new RunReport(soFar, null);
            }
        }
    }

    private static StreamingProgress next(
            StreamingProgress before, RunContext run, List<TableStatus> tables, long backlog, Instant start) {
        boolean idle = tables.stream().allMatch(table -> table.state() == TableStatus.State.SKIPPED);
        Instant now = Instant.now();
        long read = tables.stream()
                .filter(table ->
                        run.graph().owner(table.name()).orElseThrow().spec().source() != null)
                .mapToLong(TableStatus::rowsRead)
                .sum();
        LastBatch last = before.lastBatch();

        return new StreamingProgress(
                idle
                        ? last
                        : new LastBatch(
                                last == null ? 1 : last.number() + 1,
                                now.truncatedTo(ChronoUnit.SECONDS),
                                RunStatusTracker.format(Duration.between(start, now)),
                                read),
                backlog > 0 ? before.caughtUpTo() : start,
                idle,
                backlog,
                before.interval());
    }

    private void maintainWhenDue(RunContext run, RunStatusTracker tracker, TableSelection selection) {
        awaitingMaintenance.addAll(tracker.changed());
        if (lastMaintenance.plus(MAINTENANCE_INTERVAL).isBefore(Instant.now())) {
            new TableMaintenance(run, tracker).maintain(selection.tables(), awaitingMaintenance);
            awaitingMaintenance.clear();
            lastMaintenance = Instant.now();
        }
    }

    // The first batch can be long, so it is shown as it goes.
    @Override
    public void progress(List<TableStatus> tables) {
        if (isFirstBatch) {
            listener.progress(tables);
        }
    }

    @Override
    public void warn(String message) {
        if (warned.size() == WARNINGS_REMEMBERED) {
            warned.clear();
        }
        if (warned.add(message)) {
            listener.warn(message);
        }
    }
}
