package dev.medallion.cli.local;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.progress.LiveProgress;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.run.StopSignal;
import dev.medallion.engine.run.TableSelection;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that changes a lake in place of building tables. Without {@code --yes} it only says what it would change. */
public abstract class ActionCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(names = "--yes", description = "Do it. Without this, only print what would change.")
    boolean yes;

    abstract RunAction action();

    @Override
    public Integer call() {
        RunRequest request =
                pipeline.request(PipelineSpec::triggered, new TableChoice()).withAction(action());
        TableSelection.problems(request).stream().findFirst().ifPresent(problem -> {
            throw new UsageException(problem.toString().replaceFirst("^action\\.", "--"));
        });
        RunReport report = pipeline.engine(request, log -> {})
                .run(request, new LiveProgress(err(), Optional.empty()), new StopSignal());
        Failure failure = report.failure();
        if (failure != null) {
            err().println(pipeline.error(failure));
            return ExitCode.of(failure);
        }
        report.advice().forEach(line -> out().println(TextTable.printable(line)));
        out().println(yes ? "Done." : "Nothing was changed. To do this, add --yes.");
        return ExitCode.DONE;
    }

    @Command(
            name = "forget",
            description = "Take back the rows of ingested files, and keep the files out until their bytes change.",
            footerHeading = "%nExample:%n",
            footer = "  medallion forget pipeline.yaml --table bronze.orders --file 2026-03-01.csv --yes")
    public static final class Forget extends ActionCommand {
        @Option(names = "--table", required = true, paramLabel = "TABLE", description = "The table that ingested them.")
        String table = "";

        @Option(
                names = "--file",
                required = true,
                paramLabel = "GLOB",
                description = "The files, from the source's path.")
        String glob = "";

        @Override
        RunAction action() {
            return new RunAction(RunAction.Type.FORGET, table, glob, null, null, null, !yes);
        }
    }

    @Command(
            name = "erase",
            description =
                    "Remove rows, and those with their keys downstream, from every stored byte, and keep them out.",
            footerHeading = "%nExample:%n",
            footer = "  medallion erase pipeline.yaml --table bronze.customers --where \"id = '42'\" --key id --yes")
    public static final class Erase extends ActionCommand {
        @Option(
                names = "--table",
                required = true,
                paramLabel = "TABLE",
                description = "The first table that has them.")
        String table = "";

        @Option(names = "--where", required = true, paramLabel = "EXPR", description = "True for the rows to erase.")
        String where = "";

        @Option(
                names = "--key",
                required = true,
                paramLabel = "COLUMN",
                description = "The column by which they are found downstream, and kept out.")
        String key = "";

        @Override
        RunAction action() {
            return new RunAction(RunAction.Type.ERASE, table, null, where, key, null, !yes);
        }
    }

    @Command(
            name = "restore",
            description = "Put the lake back as a run left it.",
            footerHeading = "%nExample:%n",
            footer = "  medallion restore pipeline.yaml --to shop-local-1a2b3c4d --yes")
    public static final class Restore extends ActionCommand {
        @Option(
                names = "--to",
                required = true,
                paramLabel = "RUN",
                description = "A run that medallion history lists.")
        String run = "";

        @Override
        RunAction action() {
            return new RunAction(RunAction.Type.RESTORE, null, null, null, null, run, !yes);
        }
    }

    @Command(
            name = "drop",
            description = "Delete a table that the pipeline no longer declares.",
            footerHeading = "%nExample:%n",
            footer = "  medallion drop pipeline.yaml --table silver.old_orders --yes")
    public static final class Drop extends ActionCommand {
        @Option(names = "--table", required = true, paramLabel = "TABLE", description = "As <layer>.<name>.")
        String table = "";

        @Override
        RunAction action() {
            return new RunAction(RunAction.Type.DROP, table, null, null, null, null, !yes);
        }
    }
}
