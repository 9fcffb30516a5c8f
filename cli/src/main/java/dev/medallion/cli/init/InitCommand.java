package dev.medallion.cli.init;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.cli.init.dbt.DbtImport;
import dev.medallion.cli.local.EmbeddedSpark;
import dev.medallion.cli.local.TempDirectory;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Subcommand;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.refresh.PlannedRefresh;
import dev.medallion.engine.run.profile.ColumnProfile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "init",
        description = "Write DIR/pipeline.yaml, with a bronze and a silver table for each data file or folder in DIR.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  medallion init data && medallion run data/pipeline.yaml",
            "  medallion init shop --from-dbt target/manifest.json"
        })
public final class InitCommand extends Subcommand {
    /** Above this many data sets, each table gets a file of its own. */
    private static final int MOST_IN_ONE_FILE = 10;

    @Parameters(
            paramLabel = "DIR",
            description = "A folder of CSV, JSON, Excel, XML, Parquet, ORC or Avro files, or of folders of them.")
    Path folder = Path.of("");

    @Option(
            names = "--from-dbt",
            paramLabel = "MANIFEST",
            description = "Write a project in DIR from the target/manifest.json of dbt compile.")
    @Nullable
    Path dbtManifest;

    @Override
    public Integer call() throws IOException {
        if (dbtManifest != null) {
            if (Files.isRegularFile(folder)) {
                throw new UsageException(folder + " is a file; give a folder for the project");
            }
            new DbtImport(dbtManifest).writeTo(folder, out());
            return ExitCode.DONE;
        }
        Path file = folder.resolve("pipeline.yaml");
        if (!Files.isDirectory(folder)) {
            throw new UsageException(folder + " is not a folder; give the one that holds the data");
        }
        if (Files.exists(file)) {
            throw new UsageException(file + " exists, and init never overwrites; move it away first");
        }
        if (!Files.isWritable(folder)) {
            throw new UsageException("cannot write to " + folder + "; copy the data to a folder of your own");
        }
        List<DataSet> found = DataSet.in(
                folder,
                name -> err().println("note: " + TextTable.printable(name)
                        + " is no data that Medallion reads, and is left out"));
        if (found.isEmpty() || 2 * found.size() > PipelineSpec.MAX_TABLES) {
            throw new UsageException(
                    found.isEmpty()
                            ? folder + " has no CSV, JSON, Excel, XML, Parquet, ORC or Avro file; put some in it"
                            : folder + " has " + found.size()
                                    + " data files, too many for a table each; put those of one table in a folder of their own");
        }
        var leftOut = new ArrayList<String>();
        List<InferredTable> tables = sketch(found, leftOut);
        if (tables.isEmpty()) {
            throw UsageException.failure(leftOut.get(0));
        }
        leftOut.forEach(line -> err().println("note: left out " + line));
        String name = new SqlNames()
                .next(String.valueOf(folder.toAbsolutePath().normalize().getFileName()), "pipeline")
                .replace('_', '-');
        String lake = Files.exists(folder.resolve("lake")) && !Files.exists(folder.resolve("lake/_medallion"))
                ? "_lake"
                : "lake";
        Path tableFiles = folder.resolve(PipelineText.TABLES);
        boolean asProject = tables.size() > MOST_IN_ONE_FILE && Files.notExists(tableFiles);
        for (Map.Entry<String, String> text :
                PipelineText.of(name, lake, tables, leftOut, asProject).entrySet()) {
            Path path = folder.resolve(text.getKey());
            Files.createDirectories(requireNonNull(path.toAbsolutePath().getParent()));
            Files.writeString(path, text.getValue(), StandardOpenOption.CREATE_NEW);
        }
        tables.forEach(this::noteRepeatedKeys);
        out().println("Wrote " + file + (asProject ? " and " + tableFiles : "") + " for "
                + tables.stream().map(table -> table.data().table()).collect(Collectors.joining(", ")));
        out().println("Next: medallion run " + file);
        return ExitCode.DONE;
    }

    private void noteRepeatedKeys(InferredTable table) {
        table.key()
                .filter(key -> !key.isUnique())
                .ifPresent(key -> err().println("note: " + table.data().table() + ": "
                        + TextTable.printable(key.describeRepeats())
                        + "; to keep one of each, uncomment the write line of silver."
                        + table.data().table()));
    }

    /** Reads the data as a run would, in a dry run of the bronze tables. */
    private List<InferredTable> sketch(List<DataSet> found, List<String> leftOut) throws IOException {
        try (TempDirectory scratch = TempDirectory.create()) {
            ObjectNode json = ApiJson.MAPPER.createObjectNode();
            json.putObject("lake").put("path", scratch.folder().toString());
            for (DataSet data : found) {
                json.withObjectProperty("parameters").put(data.table() + "_path", data.path());
                ObjectNode source = json.withArrayProperty("bronze")
                        .addObject()
                        .put("name", data.table())
                        .putObject("source")
                        .put("format", data.format())
                        .put("path", "${" + data.table() + "_path}");
                data.options().forEach(source.putObject("options")::put);
            }
            PipelineSpec spec = ((SpecReader.Valid<PipelineSpec>) SpecReader.pipeline(json)).spec();
            var request = new RunRequest("init", "init", Instant.now(), spec, Map.of(), List.of(), List.of());
            return EmbeddedSpark.engine(
                            spec, folder.toAbsolutePath().normalize().toUri(), log -> {})
                    .plan(
                            request,
                            warning -> err().println("note: " + warning),
                            plans -> IntStream.range(0, found.size())
                                    .mapToObj(i -> sketch(found.get(i), plans.get(i), leftOut))
                                    .flatMap(Optional::stream)
                                    .toList());
        }
    }

    private static Optional<InferredTable> sketch(DataSet data, PlannedRefresh planned, List<String> leftOut) {
        Dataset<Row> rows = planned.rows();
        if (rows == null) {
            leftOut.add(data.path() + ": " + planned.reason());
            return Optional.empty();
        }
        return Optional.of(InferredTable.of(data, ColumnProfile.of(rows)));
    }
}
