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
import dev.medallion.engine.run.StopSignal;
import java.time.Instant;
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

    @Override
    public Integer call() {
        RunRequest request = pipeline.request(
                once || defer.lake != null ? PipelineSpec::triggered : UnaryOperator.identity(), choice);
        Instant start = Instant.now();
        StopSignal stop = request.spec().runsContinuously()
                ? StopSignal.onSignal(() -> err().println("Stopping after this batch; another Ctrl-C stops at once"))
                : new StopSignal();
        RunReport report = defer.appliedTo(
                        pipeline.engine(request, log -> err().println("Starting Spark; its log is " + log)))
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
}
