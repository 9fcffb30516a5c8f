package dev.medallion.cli.local;

import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.Times;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.run.LakeReader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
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

    @Option(
            names = "--as-of",
            paramLabel = "RUN|TIME",
            description = "Read every table as that run, or the last one before that time, left it.")
    @Nullable
    String asOf;

    @Option(
            names = "--parquet",
            paramLabel = "DIR",
            description = "Write the result as Parquet into this new folder, and print nothing.")
    @Nullable
    Path parquet;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request();
        Path folder = parquet;
        if (folder != null) {
            if (Files.exists(folder)) {
                throw new UsageException("--parquet: " + folder + " exists; name a new folder");
            }
            return defer.appliedTo(pipeline.engine(request, log -> {})).read(request, tables -> {
                query(tables, request).write().parquet("file:" + folder.toAbsolutePath());
                return ExitCode.DONE;
            });
        }
        if (!defer.appliedTo(pipeline.engine(request, log -> {}))
                .read(request, tables -> output.print(query(tables, request), out()))) {
            err().println("note: these are the first " + QueryOutput.TABLE_ROWS
                    + " rows; -o csv and -o json print all");
        }
        return ExitCode.DONE;
    }

    private Dataset<Row> query(LakeReader tables, RunRequest request) {
        if (asOf == null) {
            return tables.query(sql);
        }
        return (asOf.matches("\\d{4}-\\d\\d-\\d\\d([T ].*)?")
                        ? tables.asOf(
                                Times.parse("--as-of", asOf, request.spec().zone()))
                        : tables.asOf(asOf))
                .query(sql);
    }
}
