package dev.medallion.driver;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.AttemptResult;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.DriverContract.Variable;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.MessageTruncation;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.engine.base.secret.ScrubbedOutput;
import dev.medallion.engine.base.secret.Secrets;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.SparkSessions;
import dev.medallion.engine.run.StopSignal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.ShutdownHookManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.runtime.BoxedUnit;

/** One attempt of a run, from the request in the pod's files to the outcome in its termination message. */
final class DriverAttempt {
    private static final Logger LOG = LoggerFactory.getLogger(DriverAttempt.class);
    private static final long TICK_SECONDS = 2;

    private final PodEnvironment pod;
    private final ProgressPublisher progress;
    private final ScheduledExecutorService ticks = Executors.newScheduledThreadPool(2);

    DriverAttempt(Map<String, String> environment) {
        pod = new PodEnvironment(environment);
        progress = new ProgressPublisher(pod);
    }

    /** Says whether the run succeeded. */
    boolean run() throws IOException {
        // Spark ends the process itself when too many executors have died, and reports their deaths as it stops.
        ShutdownHookManager.addShutdownHook(ShutdownHookManager.SPARK_CONTEXT_SHUTDOWN_PRIORITY() - 1, () -> {
            progress.publish();
            return BoxedUnit.UNIT;
        });
        everyTick(progress::publishIfDue);
        AttemptResult outcome = execute();
        LOG.info("{}: {}", outcome.reason().label(), outcome.message());
        boolean succeeded = outcome.reason() == Reason.SUCCEEDED;
        // A failure during shutdown says nothing about the pipeline.
        if (succeeded || !ShutdownHookManager.inShutdown()) {
            AttemptResult last = progress.publish() ? outcome : outcome.withTables(progress.tables());
            Files.writeString(Path.of(DriverContract.TERMINATION_FILE), ApiJson.write(last));
        }
        return succeeded;
    }

    private AttemptResult execute() {
        try {
            Path file = Path.of(DriverContract.PLAN_FOLDER, DriverContract.REQUEST_FILE);
            RunRequest request = ApiJson.read(Files.readString(file), RunRequest.class);
            ScrubbedOutput.install(
                    new FileOutputStream(FileDescriptor.out), Secrets.of(request.spec(), pod.variables()));
            boolean continuous = request.spec().runsContinuously() && request.action() == null;
            StopSignal stop =
                    continuous ? StopSignal.onSignal(() -> LOG.info("Stopping after this batch")) : new StopSignal();
            URI base = URI.create("file://" + DriverContract.BASE_FOLDER + "/");
            RunReport report =
                    new Engine(() -> startSpark(request), base, pod.variables()).run(request, progress, stop);
            if (request.action() != null) {
                report.advice().forEach(LOG::info);
            }
            progress.advice(report.advice());
            progress.progress(report.tables());
            Failure failure = report.failure();
            // Whoever sent the signal is the cause, and the operator knows who.
            if (failure == null && continuous) {
                return AttemptResult.of(Reason.ERROR, "The driver was told to stop, and finished its batch first");
            }
            return failure == null
                    ? AttemptResult.of(
                            Reason.SUCCEEDED,
                            request.action() == null
                                    ? "Every table is up to date"
                                    : request.action().summary()
                                            + (request.action().dryRun() ? ": nothing was changed" : ": done")
                                            + "; see status.advice")
                    : AttemptResult.of(failure.reason(), failure.message());
        } catch (Throwable e) {
            LOG.error("The driver failed: {}", pod.withoutValues(ExceptionUtils.getStackTrace(e)));
            String cause = MessageTruncation.clip(pod.withoutValues(e.toString()), 500);
            if (Stream.of(e.getStackTrace())
                    .anyMatch(frame -> frame.getClassName().contains("EventLog"))) {
                return AttemptResult.of(
                        Reason.ERROR,
                        "Cannot write Spark's event log: " + cause
                                + "; create or mount the folder of spark.eventLog.dir, which the chart's historyServer may have set, or set spark.eventLog.enabled to false");
            }
            return AttemptResult.of(
                    Reason.ERROR,
                    cause + "; see: kubectl logs -n " + pod.get(Variable.NAMESPACE) + " " + pod.get(Variable.POD_NAME));
        }
    }

    private SparkSession startSpark(RunRequest request) {
        progress.refusals().listen();
        SparkSession spark = SparkSessions.start(listened(SparkSettings.of(request, pod)));
        everyTick(new IdleExecutors(spark.sparkContext(), request.spec().executors(), ExecutorEvents.TRACKER)::release);
        return spark;
    }

    private static SparkConf listened(SparkConf conf) {
        String others = conf.get("spark.extraListeners", "");
        return conf.set(
                "spark.extraListeners", ExecutorEvents.class.getName() + (others.isEmpty() ? "" : "," + others));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its own failures.
    private void everyTick(Runnable task) {
        ticks.scheduleWithFixedDelay(
                () -> {
                    try {
                        task.run();
                    } catch (Exception e) {
                        LOG.warn("A periodic task of the driver failed", e);
                    }
                },
                TICK_SECONDS,
                TICK_SECONDS,
                TimeUnit.SECONDS);
    }
}
