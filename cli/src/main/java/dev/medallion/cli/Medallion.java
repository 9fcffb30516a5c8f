package dev.medallion.cli;

import dev.medallion.api.run.Failure;
import dev.medallion.engine.failure.Failures;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. Results go to standard output, all else to standard error. */
@Command(
        name = "medallion",
        description = "Runs, queries and checks lakehouse pipelines.",
        subcommands = {RunCommand.class, QueryCommand.class, ValidateCommand.class},
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:done",
            "1:the run failed",
            "2:the spec or the call is wrong",
            "3:an expectation failed a table"
        })
public final class Medallion {
    @CommandLine.Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    public static void main(String[] args) {
        System.exit(execute(
                new PrintWriter(System.out, false, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args));
    }

    static int execute(PrintWriter out, PrintWriter err, String... args) {
        try {
            return new CommandLine(new Medallion())
                    .setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((wrong, given) -> {
                        err.println("error: " + wrong.getMessage() + "; see '"
                                + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'");
                        return ExitCode.WRONG_CALL;
                    })
                    .setExecutionExceptionHandler((thrown, command, parsed) -> {
                        if (thrown instanceof Refusal refusal) {
                            refusal.lines().forEach(line -> err.println("error: " + line));
                            return ExitCode.WRONG_CALL;
                        }
                        Failure failure = Failures.explain(thrown);
                        err.println("error: " + failure.message());
                        return ExitCode.of(failure);
                    })
                    .execute(args);
        } finally {
            out.flush();
            err.flush();
        }
    }
}
