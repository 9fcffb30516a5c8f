package dev.medallion.engine;

import com.google.common.base.Suppliers;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.validation.Problem;
import dev.medallion.engine.build.DryRun;
import dev.medallion.engine.build.Forecast;
import dev.medallion.engine.build.RunContext;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lock.LakeLock;
import dev.medallion.engine.meter.Advice;
import dev.medallion.engine.meter.Meter;
import dev.medallion.engine.rest.Rest;
import dev.medallion.engine.s3.Buckets;
import dev.medallion.engine.scope.RunValues;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Runs and queries pipelines. The same engine serves the command and the driver pod. */
public final class Engine {
    private static final Duration WAIT_FOR_LAKE = Duration.ofMinutes(10);

    private final Supplier<SparkSession> session;
    private final URI baseFolder;
    private final Map<String, String> environment;

    /**
     * Makes an engine.
     *
     * @param session starts one with {@link Sessions}. A run that finds nothing changed does not ask for it
     * @param baseFolder where relative paths start
     * @param environment what {@code ${env:NAME}} reads
     */
    public Engine(Supplier<SparkSession> session, URI baseFolder, Map<String, String> environment) {
        this.session = Suppliers.memoize(session::get);
        this.baseFolder = baseFolder;
        this.environment = environment;
    }

    /**
     * Brings the requested tables up to date; a continuous pipeline's until {@code stop} is asked for. A failure is in the
     * report, never thrown.
     */
    public RunReport run(RunRequest request, RunListener listener, Stop stop) {
        List<Problem> problems = Selection.problems(request);
        if (!problems.isEmpty()) {
            return new RunReport(
                    List.of(),
                    new Failure(Reason.INVALID_DEFINITION, problems.get(0).toString()));
        }
        var values = new RunValues(request, baseFolder, environment);
        Selection selection = Selection.of(request);
        var buckets = new Buckets(request.spec().sparkConf(), environment);
        Optional<Rest> rest = Rest.observe(request, values, buckets);
        if (rest.filter(Rest::stillHolds).isPresent()) {
            return unchanged(selection, listener);
        }
        Instant start = Instant.now();
        SparkSession spark = session.get();
        var board = new Board(selection.tables(), listener, values::redact);
        try (var pipeline = new OpenPipeline(spark, request.spec(), values, buckets);
                var meter = new Meter(spark.sparkContext())) {
            Lake lake = pipeline.lake();
            LakeLock lock =
                    LakeLock.acquire(lake.lockFile(), request.uid(), lake.hadoop(), WAIT_FOR_LAKE, board::notice);
            try {
                RunReport report = request.spec().runsContinuously()
                        ? new ContinuousRun(pipeline, request, values, listener, meter).run(stop)
                        : once(pipeline.context(request, values, selection, board::notice), selection, board, meter);
                new LastRun(request.name(), start, Instant.now(), report).keepIn(lake);
                rest.filter(any -> report.failure() == null).ifPresent(reached -> reached.note(lake));
                return report;
            } finally {
                try (lock) {
                    pipeline.stopStreams();
                }
            }
        } catch (Exception e) {
            board.log("The run", e);
            return board.report(Failures.explain(e));
        }
    }

    private static RunReport unchanged(Selection selection, RunListener listener) {
        List<TableStatus> tables = selection.tables().stream()
                .map(table -> new TableStatus(
                        table.name().toString(),
                        TableStatus.State.SKIPPED,
                        TableStatus.Strategy.UNCHANGED,
                        0,
                        0,
                        0,
                        0,
                        0,
                        Map.of(),
                        Board.format(Duration.ZERO),
                        "nothing changed",
                        new TableMetrics(0, 0, 0, 0, 0)))
                .toList();
        listener.progress(tables);
        return new RunReport(tables, null);
    }

    private static RunReport once(RunContext run, Selection selection, Board board, Meter meter) {
        new Scheduler(run, board, meter).build(selection.tables());
        Set<String> changed = board.changed();
        new Upkeep(run, board).maintain(selection.tables(), changed);
        var advice = new Advice(run.request().spec(), meter);
        Stream<String> onTables = selection.tables().stream()
                .filter(table -> changed.contains(table.name().toString()))
                .flatMap(table -> advice.on(table, run.lake().open(run.lake().table(table.name()))).stream());
        Stream<String> onExecutors = advice.onExecutors().stream()
                .filter(any -> !run.spark().sparkContext().isLocal());
        RunReport report = board.report();
        return new RunReport(
                report.tables(),
                report.failure(),
                Stream.concat(onTables, onExecutors).toList());
    }

    /**
     * Hands the published tables to a reader, and returns what that makes of them.
     *
     * @param request gives the pipeline and the values of its parameters
     * @throws TableFailure for any fault, with one line that explains it
     */
    public <T> T read(RunRequest request, Function<Published, T> reader) {
        return opened(
                request,
                (pipeline, values) ->
                        reader.apply(new Published(session.get(), pipeline, new TableGraph(request.spec()), values)));
    }

    /** Says what a run would do to each table, and writes nothing. The forecasts' rows last until the reader returns. */
    public <T> T plan(RunRequest request, Consumer<String> notices, Function<List<Forecast>, T> reader) {
        return opened(request, (pipeline, values) -> {
            Selection selection = Selection.of(request);
            var dryRun = new DryRun(
                    pipeline.context(request, values, selection, notice -> notices.accept(values.redact(notice))));
            try (var held = new HeldRows()) {
                return reader.apply(selection.tables().stream()
                        .map(table -> dryRun.forecast(table, held))
                        .toList());
            }
        });
    }

    private <T> T opened(RunRequest request, BiFunction<OpenPipeline, RunValues, T> work) {
        var values = new RunValues(request, baseFolder, environment);
        try (var pipeline = new OpenPipeline(
                session.get(),
                request.spec(),
                values,
                new Buckets(request.spec().sparkConf(), environment))) {
            return work.apply(pipeline, values);
        } catch (Exception e) {
            Failure failure = Failures.explain(e);
            throw new TableFailure(failure.reason(), values.redact(failure.message()));
        }
    }
}
