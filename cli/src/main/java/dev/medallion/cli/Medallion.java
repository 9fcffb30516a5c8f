package dev.medallion.cli;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.run.Failure;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.cli.cluster.BackfillCommand;
import dev.medallion.cli.cluster.CancelCommand;
import dev.medallion.cli.cluster.LogsCommand;
import dev.medallion.cli.cluster.StatusCommand;
import dev.medallion.cli.cluster.Suspension;
import dev.medallion.cli.cluster.TriggerCommand;
import dev.medallion.cli.cluster.UiCommand;
import dev.medallion.cli.init.InitCommand;
import dev.medallion.cli.local.ActionCommand;
import dev.medallion.cli.local.DiffCommand;
import dev.medallion.cli.local.HistoryCommand;
import dev.medallion.cli.local.PlanCommand;
import dev.medallion.cli.local.QueryCommand;
import dev.medallion.cli.local.RunCommand;
import dev.medallion.cli.local.VerifyCommand;
import dev.medallion.cli.report.ReportCommand;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.QuietAtExit;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.cli.unit.TestCommand;
import dev.medallion.engine.base.error.Failures;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point. Results go to standard output, all else to standard error. */
@Command(
        name = "medallion",
        description = "Builds, tries and operates lakehouse pipelines.",
        versionProvider = Version.class,
        footerHeading = "%nExamples:%n",
        footer = {
            "  medallion init data && medallion run data/pipeline.yaml",
            "  medallion query data/pipeline.yaml 'SELECT * FROM silver.orders'",
            "  kubectl apply -f pipeline.yaml && kubectl medallion status shop"
        },
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:done",
            "1:the run or a test failed, or a table differs from a rebuild",
            "2:the spec or the call is wrong",
            "3:an expectation failed a table"
        })
public final class Medallion {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    public static void main(String[] args) {
        System.exit(execute(
                new PrintWriter(QuietAtExit.of(System.out), false, StandardCharsets.UTF_8),
                new PrintWriter(QuietAtExit.of(System.err), true, StandardCharsets.UTF_8),
                args));
    }

    static int execute(PrintWriter out, PrintWriter err, String... args) {
        var line = new CommandLine(new Medallion());
        // Looking at a command loads the classes that it names, which for some means Spark.
        Map<String, Supplier<Callable<Integer>>> commands = commands();
        (args.length > 0 && commands.containsKey(args[0]) ? Set.of(args[0]) : commands.keySet())
                .forEach(name -> line.addSubcommand(
                        name, requireNonNull(commands.get(name)).get()));
        line.addSubcommand(new CompletionCommand());
        try {
            return line.setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((wrong, given) -> refuse(wrong, err, commands.keySet()))
                    .setExecutionExceptionHandler((thrown, command, parsed) -> fail(thrown, err))
                    .execute(args.length == 0 ? new String[] {"--help"} : args);
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static Map<String, Supplier<Callable<Integer>>> commands() {
        var commands = new LinkedHashMap<String, Supplier<Callable<Integer>>>();
        commands.put("init", () -> new InitCommand());
        commands.put("validate", () -> new ValidateCommand());
        commands.put("plan", () -> new PlanCommand());
        commands.put("test", () -> new TestCommand());
        commands.put("run", () -> new RunCommand());
        commands.put("query", () -> new QueryCommand());
        commands.put("verify", () -> new VerifyCommand());
        commands.put("diff", () -> new DiffCommand());
        commands.put("report", () -> new ReportCommand());
        commands.put("history", () -> new HistoryCommand());
        commands.put("restore", () -> new ActionCommand.Restore());
        commands.put("forget", () -> new ActionCommand.Forget());
        commands.put("erase", () -> new ActionCommand.Erase());
        commands.put("drop", () -> new ActionCommand.Drop());
        commands.put("render", () -> new RenderCommand());
        commands.put("trigger", () -> new TriggerCommand());
        commands.put("backfill", () -> new BackfillCommand());
        commands.put("status", () -> new StatusCommand());
        commands.put("logs", () -> new LogsCommand());
        commands.put("cancel", () -> new CancelCommand());
        commands.put("suspend", () -> new Suspension.Suspend());
        commands.put("resume", () -> new Suspension.Resume());
        commands.put("ui", () -> new UiCommand());
        commands.put("schema", () -> new SchemaCommand());
        return commands;
    }

    private static int refuse(CommandLine.ParameterException wrong, PrintWriter err, Set<String> commands) {
        if (wrong instanceof CommandLine.UnmatchedArgumentException unmatched
                && wrong.getCommandLine().getParent() == null) {
            String word = unmatched.getUnmatched().get(0);
            err.println("error: '" + word + "' is no command, and a command comes first; "
                    + DidYouMean.hint(word, commands));
        } else {
            err.println("error: " + wrong.getMessage() + "; see '"
                    + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'");
        }
        return ExitCode.WRONG_CALL;
    }

    private static int fail(Exception thrown, PrintWriter err) {
        if (thrown instanceof UsageException refusal) {
            refusal.lines().forEach(line -> err.println("error: " + line));
            return refusal.exitCode();
        }
        Failure failure = Failures.explain(thrown);
        err.println("error: " + failure.message());
        return ExitCode.of(failure);
    }
}
