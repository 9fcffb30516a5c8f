package dev.medallion.engine.run;

import com.google.common.base.Suppliers;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.secret.Secrets;
import dev.medallion.engine.refresh.DryRun;
import dev.medallion.engine.refresh.PlannedRefresh;
import dev.medallion.engine.refresh.RefreshLosses;
import dev.medallion.engine.refresh.Verdict;
import dev.medallion.engine.refresh.Verifier;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.diff.LakeDiff;
import dev.medallion.engine.refresh.diff.TableDiff;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.run.metrics.TaskMetricsListener;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.python.PythonSession;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.cloud.BucketProbe;
import dev.medallion.engine.storage.cloud.GcsConnector;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Runs and queries pipelines. The same engine serves the command and the driver pod. */
public final class Engine {

    private final Supplier<SparkSession> session;
    private final URI baseFolder;
    private final Map<String, String> environment;
    private final Optional<String> otherLake;
    private final Consumer<String> progress;

    /**
     * Makes an engine.
     *
     * @param session starts one with {@link SparkSessions}. A run that finds nothing changed does not ask for it
     * @param baseFolder where relative paths start
     * @param environment what {@code ${env:NAME}} reads
     */
    public Engine(Supplier<SparkSession> session, URI baseFolder, Map<String, String> environment) {
        this(Suppliers.memoize(session::get), baseFolder, environment, Optional.empty(), line -> {});
    }

    private Engine(
            Supplier<SparkSession> session,
            URI baseFolder,
            Map<String, String> environment,
            Optional<String> otherLake,
            Consumer<String> progress) {
        this.progress = progress;
        this.session = session;
        this.baseFolder = baseFolder;
        this.environment = environment;
        this.otherLake = otherLake;
    }

    /** An engine that builds only the tables which are defined otherwise than in this lake, and reads the rest from it. */
    public Engine deferringTo(String lake) {
        return new Engine(session, baseFolder, environment, Optional.of(lake), progress);
    }

    /** An engine that tells of slow preparations, such as installing packages, also where it has no run's listener. */
    public Engine reportingTo(Consumer<String> lines) {
        return new Engine(session, baseFolder, environment, otherLake, lines);
    }

    /**
     * Brings the requested tables up to date; a continuous pipeline's until {@code stop} is asked for. A failure is in the
     * report, never thrown.
     */
    public RunReport run(RunRequest request, RunListener listener, StopSignal stop) {
        List<ValidationError> problems = TableSelection.problems(request);
        if (!problems.isEmpty()) {
            return new RunReport(
                    List.of(),
                    new Failure(Reason.INVALID_DEFINITION, problems.get(0).toString()));
        }
        var values = new RunParameters(request, baseFolder, environment);
        TableSelection selection = TableSelection.of(request);
        BucketProbe buckets;
        try {
            buckets = buckets(request);
        } catch (TableFailure e) {
            return failed(e, values);
        }
        Optional<UpToDateCheck> check =
                otherLake.isPresent() ? Optional.empty() : UpToDateCheck.observe(request, values, buckets);
        if (check.filter(UpToDateCheck::nothingChanged).isPresent()) {
            RunReport report = unchanged(selection, listener);
            check.get().recordIdleRun(report);
            return report;
        }
        try (PythonSession python = python(request, values, listener::warn)) {
            // Python loads while Spark starts.
            python.startIfUsedBy(request.action() == null ? selection.tables() : List.of());
            return build(request, listener, stop, values, python, check);
        } catch (TableFailure e) {
            return failed(e, values);
        }
    }

    private static RunReport failed(TableFailure e, RunParameters values) {
        return new RunReport(List.of(), new Failure(e.reason(), values.redact(String.valueOf(e.getMessage()))));
    }

    private BucketProbe buckets(RunRequest request) {
        PipelineSpec spec = request.spec();
        boolean usesGcs = Stream.concat(
                        Stream.of(ApiJson.write(spec), request.parameters().toString(), otherLake.orElse("")),
                        Secrets.variables(spec).stream().map(name -> environment.getOrDefault(name, "")))
                .anyMatch(text -> text.matches("(?s)(.*\\W)?gs://.*"));
        var from = new Repositories(spec.sparkConf(), environment);
        return new BucketProbe(
                spec.sparkConf(),
                environment,
                usesGcs ? GcsConnector.load(from.urls().get(0), from.cache().toPath(), progress) : Optional.empty());
    }

    private PythonSession python(RunRequest request, RunParameters values, Consumer<String> progress) {
        return new PythonSession(request.spec(), values, session, line -> progress.accept(values.redact(line)));
    }

    private RunReport build(
            RunRequest request,
            RunListener listener,
            StopSignal stop,
            RunParameters values,
            PythonSession python,
            Optional<UpToDateCheck> check) {
        TableSelection selection = TableSelection.of(request);
        var buckets = buckets(request);
        Instant start = Instant.now();
        SparkSession spark = session.get();
        var tracker = new RunStatusTracker(
                request.action() == null ? selection.tables() : List.of(), listener, values::redact);
        try (var pipeline = new PipelineSession(spark, request.spec(), values, buckets, otherLake, python);
                var metrics = new TaskMetricsListener(spark.sparkContext())) {
            python.requirePackages();
            return new LakeRun(
                            pipeline,
                            pipeline.context(request, values, selection, tracker::warn),
                            selection,
                            tracker,
                            metrics,
                            listener)
                    .run(start, stop, check);
        } catch (Throwable e) {
            tracker.log("The run", e);
            return tracker.report(Failures.explain(e));
        }
    }

    private static RunReport unchanged(TableSelection selection, RunListener listener) {
        List<TableStatus> tables = selection.tables().stream()
                .map(table -> TableStatus.unchanged(
                                table.name().toString(), TableStatus.State.SKIPPED, "nothing changed")
                        .ended(
                                TableStatus.State.SKIPPED,
                                "nothing changed",
                                RunStatusTracker.format(Duration.ZERO),
                                TableMetrics.NONE))
                .toList();
        listener.progress(tables);
        return new RunReport(tables, null);
    }

    /**
     * Hands the published tables to a reader, and returns what that makes of them.
     *
     * @param request gives the pipeline and the values of its parameters
     * @throws TableFailure for any fault, with one line that explains it
     */
    public <T> T read(RunRequest request, Function<LakeReader, T> reader) {
        return opened(
                request,
                (pipeline, values) -> reader.apply(
                        new LakeReader(pipeline.readOnly(request, values, TableSelection.of(request), warning -> {}))));
    }

    /** Says what a run would do to each table, and writes nothing. The plans' rows last until the reader returns. */
    public <T> T plan(RunRequest request, Consumer<String> warnings, Function<List<PlannedRefresh>, T> reader) {
        return opened(request, (pipeline, values) -> {
            TableSelection selection = TableSelection.of(request);
            RunContext run =
                    pipeline.readOnly(request, values, selection, warning -> warnings.accept(values.redact(warning)));
            new RefreshLosses(run).find().forEach(run.warnings());
            LakeRun.undeclared(run).forEach(run.warnings());
            var dryRun = new DryRun(run);
            try (var cache = new CheckpointedRows()) {
                return reader.apply(selection.builtIn(run).tables().stream()
                        .map(table -> dryRun.plan(table, cache))
                        .toList());
            }
        });
    }

    /** Compares each table with a rebuild, and writes nothing. */
    public void verify(RunRequest request, BiConsumer<TableName, Verdict> listener) {
        opened(request, (pipeline, values) -> {
            TableSelection selection = TableSelection.of(request);
            var verifier = new Verifier(pipeline.readOnly(request, values, selection, warning -> {}));
            selection.tables().forEach(table -> listener.accept(table.name(), verifier.verify(table)));
            return selection;
        });
    }

    /** Compares each table with that of the lake which this engine {@link #deferringTo defers to}, and writes nothing. */
    public List<TableDiff> diff(RunRequest request) {
        return opened(
                request,
                (pipeline, values) -> new LakeDiff(
                                pipeline.readOnly(request, values, TableSelection.of(request), warning -> {}),
                                pipeline.otherLake())
                        .tables());
    }

    /** A text that changes whenever a file changes that a run would read. Servers are not asked, and no Spark is started. */
    public String sourceFiles(RunRequest request) {
        var values = new RunParameters(request, baseFolder, environment);
        try {
            return UpToDateCheck.sourceFiles(request, values, buckets(request));
        }
        // The run will say what is wrong.
        catch (IOException | RuntimeException e) {
            return e.getClass().getName();
        }
    }

    /** The lake's record of its runs. It starts no Spark. */
    public List<RunRecord> history(RunRequest request, int limit) {
        var values = new RunParameters(request, baseFolder, environment);
        try {
            var buckets = buckets(request);
            Path root = values.path(request.spec().lake().path());
            buckets.require(root, "lake.path");
            return new RunHistory(new Fingerprint(buckets.hadoop()).files(root), LakePaths.at(root))
                    .newestFirst()
                    .limit(limit)
                    .toList();
        } catch (IOException | RuntimeException e) {
            Failure failure = Failures.explain(e);
            throw new TableFailure(failure.reason(), values.redact(failure.message()));
        }
    }

    private <T> T opened(RunRequest request, BiFunction<PipelineSession, RunParameters, T> work) {
        var values = new RunParameters(request, baseFolder, environment);
        try (PythonSession python = python(request, values, progress);
                var pipeline = new PipelineSession(
                        session.get(), request.spec(), values, buckets(request), otherLake, python)) {
            return work.apply(pipeline, values);
        } catch (Exception e) {
            Failure failure = Failures.explain(e);
            throw new TableFailure(failure.reason(), values.redact(failure.message()));
        }
    }
}
