package dev.medallion.cli.local;

import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "query",
        description = "Query a pipeline's tables, and its quarantine.<layer>_<name> tables.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  medallion query pipeline.yaml 'SELECT * FROM gold.revenue'",
            "  medallion query pipeline.yaml 'TABLE quarantine.silver_orders' -o csv"
        })
public final class QueryCommand extends Subcommand {
    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Mixin
    DeferOption defer = new DeferOption();

    @Parameters(index = "1", paramLabel = "SQL", description = "A Spark SQL query.")
    String sql = "";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, csv (with a header) or json (one object a line).")
    QueryOutput output = QueryOutput.TABLE;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request();
        if (!defer.appliedTo(pipeline.engine(request, log -> {}))
                .read(request, tables -> output.print(tables.query(sql), out()))) {
            err().println("note: these are the first " + QueryOutput.TABLE_ROWS
                    + " rows; -o csv and -o json print all");
        }
        return ExitCode.DONE;
    }
}
