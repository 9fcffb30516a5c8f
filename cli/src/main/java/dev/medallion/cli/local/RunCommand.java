package dev.medallion.cli.local;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.progress.LiveProgress;
import dev.medallion.cli.progress.RunSummary;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Output;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.StopSignal;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "run",
        description = "Bring a pipeline's tables up to date, on embedded Spark.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  medallion run pipeline.yaml",
            "  medallion run pipeline.yaml --lake /tmp/lake --full-refresh silver.orders"
        })
public final class RunCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Mixin
    DeferOption defer = new DeferOption();

    @Mixin
    TableChoice choice = new TableChoice();

    @Option(names = "--once", description = "Process what is there and end, even if the mode is Continuous.")
    boolean once;

    @Option(names = "--yes", description = "Do not ask on a terminal before a full refresh loses rows.")
    boolean yes;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, or json for the run's status as on a cluster.")
    Output output = Output.TABLE;

    @Option(names = "--watch", description = "Keep Spark running, and run again on each edit or new source file.")
    boolean watch;

    @Override
    public Integer call() {
        if (watch) {
            return watch();
        }
        RunRequest request = request();
        return run(request, pipeline.engine(request, this::announceSpark));
    }

    private RunRequest request() {
        return pipeline.request(
                once || watch || defer.lake != null ? PipelineSpec::triggered : UnaryOperator.identity(), choice);
    }

    private void announceSpark(Path log) {
        if (!watch || !EmbeddedSpark.isRunning()) {
            err().println("Starting Spark; its log is " + log);
        }
    }

    private int run(RunRequest request, Engine engine) {
        Instant start = Instant.now();
        StopSignal stop = request.spec().runsContinuously()
                ? StopSignal.onSignal(() -> err().println("Stopping after this batch; another Ctrl-C stops at once"))
                : new StopSignal();
        RunReport report = defer.appliedTo(engine)
                .run(request, new LiveProgress(err(), Optional.ofNullable(yes ? null : System.console())), stop);
        var summary = new RunSummary(report, start, Instant.now());
        out().print(output == Output.JSON ? summary.json() : summary.text());
        out().flush();
        Failure failure = report.failure();
        if (failure == null) {
            return ExitCode.DONE;
        }
        err().println(pipeline.error(failure));
        return ExitCode.of(failure);
    }

    /** A mistake at the start ends the command. A later one is shown, and waits for its fix. */
    private int watch() {
        Map<String, String> sparkConf = request().spec().sparkConf();
        String definition = pipeline.file.read().render();
        try {
            while (true) {
                Watch changes;
                try {
                    RunRequest request = request();
                    if (!request.spec().sparkConf().equals(sparkConf)) {
                        EmbeddedSpark.stop();
                        sparkConf = request.spec().sparkConf();
                    }
                    Engine engine = pipeline.engine(request, this::announceSpark);
                    changes = new Watch(definition, this::definition, () -> engine.sourceFiles(request));
                    run(request, engine);
                    choice.fullRefresh = List.of();
                } catch (UsageException e) {
                    e.lines().forEach(line -> err().println("error: " + line));
                    changes = new Watch(definition, this::definition, () -> "");
                }
                say("Watching for edits and new files; Ctrl-C stops");
                changes.awaitChange(() -> say("Waiting until the source's files have not changed for a second"));
                definition = definition();
            }
        } catch (InterruptedException e) {
            return ExitCode.DONE;
        }
    }

    private void say(String line) {
        err().println(line);
        err().flush();
    }

    private String definition() {
        try {
            return pipeline.file.reread().render();
        } catch (UsageException e) {
            return e.lines().toString();
        }
    }
}
