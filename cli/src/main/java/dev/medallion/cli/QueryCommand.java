package dev.medallion.cli;

import dev.medallion.api.run.RunRequest;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "query", description = "Query a pipeline's tables, and its quarantine.<layer>_<name> tables.")
final class QueryCommand implements Callable<Integer> {
    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    LocalPipeline pipeline = new LocalPipeline();

    @Parameters(index = "1", paramLabel = "SQL", description = "A Spark SQL query.")
    String sql = "";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, csv (with a header) or json (one object a line).")
    QueryOutput output = QueryOutput.TABLE;

    @Override
    public Integer call() {
        RunRequest request = pipeline.request(List.of(), List.of());
        SparkLog.start();
        boolean complete = EmbeddedSpark.engine(request.spec(), pipeline.folder())
                .query(
                        request,
                        sql,
                        rows -> output.print(rows, command.commandLine().getOut()));
        if (!complete) {
            command.commandLine()
                    .getErr()
                    .println("note: these are the first " + QueryOutput.TABLE_ROWS
                            + " rows; -o csv and -o json print all");
        }
        return ExitCode.DONE;
    }
}
