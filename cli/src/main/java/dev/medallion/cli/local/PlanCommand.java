package dev.medallion.cli.local;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.engine.refresh.PlannedRefresh;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description = "Show what a run would do to each table, and why. Writes nothing.",
        footerHeading = "%nExamples:%n",
        footer = {"  medallion plan pipeline.yaml", "  medallion plan pipeline.yaml --table gold.revenue --explain"})
public final class PlanCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Mixin
    DeferOption defer = new DeferOption();

    @Mixin
    TableChoice choice = new TableChoice();

    @Option(names = "--explain", description = "Add Spark's plan of each table that has work.")
    boolean explain;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request(PipelineSpec::triggered, choice);
        List<Failure> faults = defer.appliedTo(pipeline.engine(request, log -> {}))
                .plan(request, warning -> err().println("note: " + warning), plans -> {
                    plans.forEach(this::print);
                    out().println(summary(plans));
                    return plans.stream()
                            .flatMap(table -> Stream.ofNullable(table.fault())
                                    .map(fault -> new Failure(fault, table.table() + ": " + table.reason())))
                            .toList();
                });
        out().flush();
        faults.forEach(fault -> err().println(pipeline.error(fault)));
        return faults.isEmpty() ? ExitCode.DONE : ExitCode.of(faults.get(0));
    }

    private void print(PlannedRefresh table) {
        out().println(table.table() + ": " + verb(table) + " (" + TextTable.printable(table.reason()) + ")");
        table.methods().forEach(method -> out().println("  " + TextTable.printable(method)));
        List<List<String>> columns = Arrays.stream(table.columns().fields())
                .map(field -> List.of(field.name(), field.dataType().simpleString()))
                .toList();
        out().print(TextTable.lines(columns).indent(4));
        if (explain) {
            table.explain().ifPresent(plan -> out().print(plan.indent(4)));
        }
        out().println();
    }

    private static String summary(List<PlannedRefresh> plans) {
        return plans.isEmpty()
                ? "Plan: no table to build."
                : plans.stream()
                        .collect(Collectors.groupingBy(PlanCommand::verb, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .map(count -> count.getKey() + " " + count.getValue())
                        .collect(Collectors.joining(", ", "Plan: ", ". Nothing was written."));
    }

    private static String verb(PlannedRefresh table) {
        if (table.strategy() == null) {
            return table.fault() == null ? "blocked" : "fail";
        }
        return switch (table.strategy()) {
            case FULL -> "build";
            case INCREMENTAL -> "increment";
            case UNCHANGED -> "skip";
        };
    }
}
