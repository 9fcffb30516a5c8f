package dev.medallion.cli.unit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.cli.local.EmbeddedSpark;
import dev.medallion.cli.local.PipelineFile;
import dev.medallion.cli.local.TempDirectory;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.Times;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.RunListener;
import dev.medallion.engine.run.StopSignal;
import dev.medallion.engine.run.TableSelection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "test",
        description =
                "Run the unit tests in tests/*.yaml and *.test.yaml beside a pipeline. They touch neither its sources nor its lake.",
        footerHeading = "%nExamples:%n",
        footer = {"  medallion test pipeline.yaml", "  medallion test pipeline.yaml --only cancelled"})
public final class TestCommand extends Subcommand {
    @Mixin
    PipelineFile pipeline = new PipelineFile();

    @Option(names = "--only", paramLabel = "TEXT", description = "Only the tests whose name or table contains this.")
    String only = "";

    private record Case(Path file, UnitTest test, List<RunRequest> requests) {
        RunRequest request() {
            return requests.get(requests.size() - 1);
        }
    }

    @Override
    public Integer call() throws IOException {
        PipelineSpec spec = pipeline.read().spec();
        try (TempDirectory scratch = TempDirectory.create()) {
            List<Case> cases = cases(spec, scratch.folder());
            Engine engine = EmbeddedSpark.engine(spec, pipeline.folder(), log -> {});
            int failed = 0;
            for (Case each : cases) {
                List<String> faults = faults(engine, each);
                out().println((faults.isEmpty()
                                ? coloured(Ansi.Style.fg_green, "ok  ")
                                : coloured(Ansi.Style.fg_red, "FAIL"))
                        + "  " + each.test().table() + ": "
                        + TextTable.printable(each.test().name()) + (faults.isEmpty() ? "" : " (" + each.file() + ")"));
                faults.forEach(line -> out().println("      "
                        + (line.startsWith("-")
                                ? coloured(Ansi.Style.fg_red, line)
                                : line.startsWith("+") ? coloured(Ansi.Style.fg_green, line) : line)));
                out().flush();
                failed += faults.isEmpty() ? 0 : 1;
            }
            out().printf("%n%d passed, %d failed.%n", cases.size() - failed, failed);
            return failed == 0 ? ExitCode.DONE : ExitCode.RUN_FAILED;
        }
    }

    /** Every test is checked before Spark starts for the first. */
    private List<Case> cases(PipelineSpec spec, Path scratch) throws IOException {
        var cases = new ArrayList<Case>();
        for (Path file : TestFiles.beside(pipeline.path())) {
            for (UnitTest test : TestFiles.read(file)) {
                if (test.name().contains(only) || test.table().contains(only)) {
                    try {
                        cases.add(new Case(
                                file,
                                test,
                                requests(spec, test, Files.createDirectory(scratch.resolve("test-" + cases.size())))));
                    } catch (UsageException e) {
                        throw new UsageException(file + ": '" + test.name() + "': " + e.getMessage());
                    }
                }
            }
        }
        if (cases.isEmpty()) {
            throw new UsageException("there is no " + (only.isEmpty() ? "" : "such ") + "test beside " + pipeline.path()
                    + "; write one in tests/NAME.yaml");
        }
        return cases;
    }

    private static List<RunRequest> requests(PipelineSpec spec, UnitTest test, Path folder) throws IOException {
        Instant time = test.runTime() == null ? Instant.now() : Times.parse("runTime", test.runTime(), spec.zone());
        List<PipelineSpec> specs = TestPipeline.of(spec, test, folder);
        PipelineSpec tested = specs.get(specs.size() - 1);
        List<RunRequest> requests = specs.stream()
                .map(each -> new RunRequest(
                        "test",
                        UUID.randomUUID().toString(),
                        time,
                        each,
                        each.equals(tested) ? test.parameters() : Map.of(),
                        List.of(),
                        List.of()))
                .toList();
        requests.stream()
                .flatMap(request -> TableSelection.problems(request).stream())
                .findFirst()
                .ifPresent(problem -> {
                    throw new UsageException(problem.toString());
                });
        return requests;
    }

    private static List<String> explain(Failure failure, UnitTest test) {
        Stream<String> withoutColumns = test.given().entrySet().stream()
                .filter(given -> given.getValue().isEmpty() && !test.schemas().containsKey(given.getKey()))
                .filter(given -> failure.message().contains("there is no column"))
                .map(given -> given.getKey() + " is given no rows to take columns from; name them in schemas");
        String message = failure.message()
                .replaceFirst(": \\d+ malformed record.*", ": a given row does not fit the types of its columns");
        return Stream.concat(Stream.of(message), withoutColumns).toList();
    }

    private static List<String> faults(Engine engine, Case each) {
        UnitTest test = each.test();
        for (RunRequest standIns : each.requests().subList(0, each.requests().size() - 1)) {
            if (engine.run(standIns, RunListener.NONE, new StopSignal()).failure() != null) {
                return List.of("a given row of an external table does not fit the types of its columns");
            }
        }
        RunReport report = engine.run(each.request(), RunListener.NONE, new StopSignal());
        TableStatus table = report.tables().stream()
                .filter(status -> status.name().equals(test.table()))
                .findFirst()
                .orElseThrow();
        Failure failure = report.failure();
        // With violations alone, a test can show that a rule stops the table.
        boolean isExpected = failure != null
                && failure.reason() == Reason.EXPECTATION_FAILED
                && test.expect() == null
                && table.state() == TableStatus.State.FAILED;
        if (failure != null && !isExpected) {
            return explain(failure, test);
        }
        var faults = new ArrayList<String>();
        List<ObjectNode> expected = test.expect();
        if (expected != null) {
            try {
                faults.addAll(engine.read(
                        each.request(),
                        tables -> RowDiff.of(tables.query("TABLE " + test.table()), expected)
                                .lines()));
            } catch (TableFailure e) {
                faults.add(String.valueOf(e.getMessage()));
            }
        }
        if (test.violations() != null && !counted(test.violations()).equals(counted(table.violations()))) {
            faults.add("violations: expected " + counted(test.violations()) + ", found " + counted(table.violations()));
        } else if (!faults.isEmpty() && !table.violations().isEmpty()) {
            faults.add("violations: " + counted(table.violations()));
        }
        return faults;
    }

    private static Map<String, Long> counted(Map<String, Long> violations) {
        var some = new TreeMap<>(violations);
        some.values().removeIf(count -> count == null || count == 0);
        return some;
    }
}
