package dev.medallion.engine;

import dev.medallion.api.run.LastBatch;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.engine.build.RunContext;
import dev.medallion.engine.meter.Meter;
import dev.medallion.engine.scope.RunValues;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Keeps tables current with one batch after another. Each is a run of its own to the lake, so a kill harms none. */
final class ContinuousRun implements RunListener {
    private static final Duration USUAL_INTERVAL = Duration.ofSeconds(2);
    private static final Duration UPKEEP_INTERVAL = Duration.ofMinutes(10);
    private static final int NOTICES_REMEMBERED = 1000;

    private final OpenPipeline pipeline;
    private final RunRequest request;
    private final RunValues values;
    private final RunListener listener;
    private final Meter meter;
    private final Totals totals = new Totals();
    private final Set<String> noticed = new HashSet<>();
    private final Set<String> awaitingUpkeep = new HashSet<>();
    private Instant lastUpkeep = Instant.now();
    private boolean isFirstBatch = true;

    ContinuousRun(OpenPipeline pipeline, RunRequest request, RunValues values, RunListener listener, Meter meter) {
        this.pipeline = pipeline;
        this.request = request;
        this.values = values;
        this.listener = listener;
        this.meter = meter;
    }

    /** Goes on until a batch fails or a stop is asked for. */
    RunReport run(Stop stop) throws InterruptedException {
        Duration interval = Optional.ofNullable(request.spec().batchInterval())
                .map(TimeSpan::duration)
                .orElse(USUAL_INTERVAL);
        var pulse = new Pulse(null, Instant.now(), false, 0, interval);
        Selection selection = Selection.of(request);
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
            var board = new Board(selection.tables(), this, values::redact);
            RunContext run = pipeline.context(batch, values.of(batch), selection, board::notice);
            new Scheduler(run, board, meter).build(selection.tables());
            RunReport report = board.report();
            List<TableStatus> soFar = totals.add(report.tables());
            listener.progress(soFar);
            if (report.failure() != null) {
                return new RunReport(soFar, report.failure());
            }
            pulse = next(pulse, run, report.tables(), start);
            listener.pulse(pulse);
            keepUp(run, board, selection);
            isFirstBatch = false;
            selection = selection.withoutRefresh();
            stop.sleepUntil(pulse.backlog() > 0 ? start : start.plus(interval));
            if (stop.isAsked()) {
                return new RunReport(soFar, null);
            }
        }
    }

    private static Pulse next(Pulse before, RunContext run, List<TableStatus> tables, Instant start) {
        boolean idle = tables.stream().allMatch(table -> table.state() == TableStatus.State.SKIPPED);
        Instant now = Instant.now();
        long read = tables.stream()
                .filter(table ->
                        run.graph().owner(table.name()).orElseThrow().spec().source() != null)
                .mapToLong(TableStatus::rowsRead)
                .sum();
        LastBatch last = before.lastBatch();
        long backlog = run.backlog().get();
        return new Pulse(
                idle
                        ? last
                        : new LastBatch(
                                last == null ? 1 : last.number() + 1,
                                now.truncatedTo(ChronoUnit.SECONDS),
                                Board.format(Duration.between(start, now)),
                                read),
                backlog > 0 ? before.caughtUpTo() : start,
                idle,
                backlog,
                before.interval());
    }

    private void keepUp(RunContext run, Board board, Selection selection) {
        awaitingUpkeep.addAll(board.changed());
        if (lastUpkeep.plus(UPKEEP_INTERVAL).isBefore(Instant.now())) {
            new Upkeep(run, board).maintain(selection.tables(), awaitingUpkeep);
            awaitingUpkeep.clear();
            lastUpkeep = Instant.now();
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
    public void notice(String message) {
        if (noticed.size() == NOTICES_REMEMBERED) {
            noticed.clear();
        }
        if (noticed.add(message)) {
            listener.notice(message);
        }
    }
}
