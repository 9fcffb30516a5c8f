package dev.medallion.cli.report;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.local.LocalPipeline;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.run.history.RunRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "report",
        description = "Write an HTML page that documents the tables and shows their runs.",
        footerHeading = "%nExample:%n",
        footer = "  medallion report pipeline.yaml --to report.html")
public final class ReportCommand extends Subcommand {
    private static final int MAX_RUNS = 200;

    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(names = "--to", paramLabel = "PAGE", description = "Where to write it. Default: report.html.")
    Path page = Path.of("report.html");

    @Override
    public Integer call() throws IOException {
        RunRequest request = pipeline.request();
        if (Files.isDirectory(page) || (Files.exists(page) && !page.toString().matches("(?i).*\\.html?"))) {
            throw new UsageException("--to: " + page + " exists and is no page; name a file that ends in .html");
        }
        var graph = new TableGraph(request.spec());
        String html = pipeline.engine(request, log -> {})
                .read(request, tables -> {
                    List<RunRecord> runs = tables.history(MAX_RUNS);
                    RunRecord last = runs.stream()
                            .filter(run -> run.end() != null && !run.wasIdle() && run.action() == null)
                            .findFirst()
                            .or(() -> runs.stream().findFirst())
                            .orElseThrow(
                                    () -> TableFailure.input("the lake has no run history; run the pipeline first"));
                    return new ReportPage(
                            pipeline.name(),
                            graph,
                            last,
                            new RunTrend(runs),
                            graph.withInputs(graph.tables()).stream()
                                    .map(table -> TableView.of(table, last, tables))
                                    .toList());
                })
                .html();
        try {
            Files.createDirectories(requireNonNull(page.toAbsolutePath().getParent()));
            Files.writeString(page, html);
        } catch (IOException e) {
            throw new UsageException("--to: cannot write " + page + "; choose a folder that you may write to");
        }
        out().println(page);
        return ExitCode.DONE;
    }
}
