package dev.medallion.cli.local;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.api.unit.Plural;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.engine.refresh.Verdict;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        description =
                "Compare tables and their quarantines with a rebuild. Writes nothing. Exits with 1 if one differs.",
        footerHeading = "%nExamples:%n",
        footer = {"  medallion verify pipeline.yaml", "  medallion verify pipeline.yaml --table gold.revenue"})
public final class VerifyCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(
            names = "--table",
            paramLabel = "TABLE",
            description = "Only this table and what it reads; as TABLE+, also what reads it.")
    List<String> tables = new ArrayList<>();

    private final Map<String, Integer> counts = new LinkedHashMap<>();
    private int exitCode = ExitCode.DONE;

    @Override
    public Integer call() {
        var choice = new TableChoice();
        choice.tables = tables;
        RunRequest request = pipeline.request(PipelineSpec::triggered, choice);
        pipeline.engine(request, log -> {}).verify(request, this::print);
        out().println(counts.entrySet().stream()
                .map(count -> count.getKey() + " " + count.getValue())
                .collect(Collectors.joining(", ", "Tables: ", ". Nothing was written.")));
        return exitCode;
    }

    private void print(TableName table, Verdict verdict) {
        if (verdict instanceof Verdict.Equal equal) {
            print(table, "equal", Plural.of(equal.rows(), "row"));
        } else if (verdict instanceof Verdict.NotComparable skipped) {
            print(table, "not compared", skipped.reason());
        } else if (verdict instanceof Verdict.Failed failed) {
            print(table, "failed", failed.failure().message());
            exitCode = Math.max(exitCode, ExitCode.of(failed.failure()));
        } else if (verdict instanceof Verdict.Differs differs) {
            print(
                    table,
                    "different",
                    differs.pendingWork()
                            .map(work -> "a run has work to do: " + work)
                            .orElse("no run will change that; docs/exceptions.md lists the causes, and --full-refresh "
                                    + table + " rebuilds it from today's input"));
            for (Verdict.Difference difference : differs.differences()) {
                out().println("    " + difference.summary());
                difference.examples().forEach(example -> out().println("        " + TextTable.printable(example)));
            }
            exitCode = Math.max(exitCode, ExitCode.RUN_FAILED);
        }
        out().flush();
    }

    private void print(TableName table, String word, String detail) {
        counts.merge(word, 1, Integer::sum);
        out().println(table + ": " + word + " (" + TextTable.printable(detail) + ")");
    }
}
