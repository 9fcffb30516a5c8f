package dev.medallion.cli.local;

import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "diff",
        description = "Show how each table's columns and rows differ from those in another lake. Writes nothing.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  medallion run pipeline.yaml --lake /tmp/branch --defer s3a://lake/shop",
            "  medallion diff pipeline.yaml --lake /tmp/branch --against s3a://lake/shop -o markdown"
        })
public final class DiffCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Option(
            names = "--against",
            required = true,
            paramLabel = "LAKE",
            description = "The lake to compare with, such as production's.")
    String against = "";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, or markdown for a pull request.")
    DiffOutput output = DiffOutput.TABLE;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request();
        out().print(output.text(pipeline.engine(request, log -> {})
                .deferringTo(LocalPipeline.lakePath("--against", against))
                .diff(request)));
        return ExitCode.DONE;
    }
}
