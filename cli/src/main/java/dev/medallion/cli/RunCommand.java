package dev.medallion.cli;

import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.validation.Problem;
import dev.medallion.engine.Selection;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Bring a pipeline's tables up to date, on embedded Spark.")
final class RunCommand implements Callable<Integer> {
    enum Output {
        TABLE,
        JSON
    }

    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(names = "--table", paramLabel = "TABLE", description = "Build only this table and what it reads.")
    List<String> tables = new ArrayList<>();

    @Option(names = "--full-refresh", paramLabel = "TABLE", description = "Rebuild this table and what reads it.")
    List<String> fullRefresh = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, or json for the run's status as on a cluster.")
    Output output = Output.TABLE;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request(tables, fullRefresh);
        List<Problem> problems = Selection.problems(request);
        if (!problems.isEmpty()) {
            throw new Refusal(problems.stream()
                    .map(problem -> pipeline.file + ": " + problem)
                    .toList());
        }
        PrintWriter err = command.commandLine().getErr();
        Instant start = Instant.now();
        Path log = SparkLog.start();
        err.println("Starting Spark; its log is " + log);
        RunReport report =
                EmbeddedSpark.engine(request.spec(), pipeline.folder()).run(request, new LiveProgress(err));
        var summary = new RunSummary(report, start, Instant.now());
        command.commandLine().getOut().print(output == Output.JSON ? summary.json() : summary.text());
        command.commandLine().getOut().flush();
        Failure failure = report.failure();
        if (failure == null) {
            return ExitCode.DONE;
        }
        err.println("error: " + failure.message());
        return ExitCode.of(failure);
    }
}
