package dev.medallion.cli.cluster;

import dev.medallion.api.run.RunSpec;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "trigger",
        description = "Start a run of a pipeline on the cluster, and print its name.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  kubectl medallion trigger shop --wait",
            "  kubectl medallion trigger shop --full-refresh silver.orders"
        })
public final class TriggerCommand extends RunCreation {
    @Mixin
    TableChoice choice = new TableChoice();

    @Option(names = "--run-time", paramLabel = "TIME", description = "The logical time of the run. Default: now.")
    @Nullable
    String runTime;

    @Override
    int call(Api api) throws InterruptedException {
        ResourceRef pipeline = api.pipeline(name);
        String time = runTime == null
                ? null
                : Times.parse("--run-time", runTime, pipeline.zone()).toString();
        return create(
                api,
                pipeline,
                List.of(new RunSpec(
                        pipeline.name(), parameters, time, choice.tables, choice.fullRefresh, null, false)));
    }
}
