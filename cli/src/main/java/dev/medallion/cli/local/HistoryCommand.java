package dev.medallion.cli.local;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Output;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.run.history.RunRecord;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "history",
        description = "List the runs that the lake remembers, the latest first.",
        footerHeading = "%nExamples:%n",
        footer = {"  medallion history pipeline.yaml", "  medallion query pipeline.yaml 'TABLE system.table_runs'"})
public final class HistoryCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(names = "--limit", paramLabel = "N", description = "At most this many. Default: 50.")
    int limit = 50;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, or json for one whole record a line.")
    Output output = Output.TABLE;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request();
        List<RunRecord> runs = pipeline.engine(request, log -> {}).history(request, Math.max(1, limit));
        if (runs.isEmpty()) {
            throw UsageException.failure("the lake has no run history; run the pipeline first");
        }
        if (output == Output.JSON) {
            runs.forEach(run -> out().println(ApiJson.write(run)));
        } else {
            out().print(TextTable.render(
                    List.of("RUN", "STARTED", "PHASE", "TIME", "WRITTEN", "QUARANTINED", "NOTE"),
                    column -> column >= 3 && column <= 5,
                    runs.stream().map(HistoryCommand::cells).toList()));
        }
        return ExitCode.DONE;
    }

    private static List<String> cells(RunRecord run) {
        Failure failure = run.report().failure();
        String note = Stream.of(
                        run.action(),
                        failure == null ? null : failure.message(),
                        run.wasIdle() ? "nothing changed" : null)
                .filter(Objects::nonNull)
                .collect(Collectors.joining(": "));
        return List.of(
                run.name(),
                run.start().truncatedTo(ChronoUnit.SECONDS).toString(),
                run.phase(),
                run.end() == null ? "" : new TimeSpan(run.duration()).toString(),
                "%,d".formatted(run.total(TableStatus::rowsWritten)),
                "%,d".formatted(run.total(TableStatus::rowsQuarantined)),
                StringUtils.abbreviate(note, 100));
    }
}
