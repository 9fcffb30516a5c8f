package dev.medallion.engine.storage.delta;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.storage.Folders;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableCatalog;
import java.io.BufferedReader;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Delta tables, each of which is all in its folder. */
public record DeltaFolders(SparkSession spark, Configuration hadoop) implements TableCatalog {
    @Override
    public StoredTable open(Path folder) {
        return DeltaSnapshotTable.latest(spark, folder);
    }

    // The log names its files by relative paths.
    @Override
    public void copy(Path from, Path to) throws IOException {
        Folders.copy(from, to, hadoop);
    }

    // Each commit of the engine has the table's properties, so as a rule the last entry of the log is enough.
    @Override
    public Optional<String> commitMetadata(Path folder) {
        try {
            FileSystem files = folder.getFileSystem(hadoop);
            Optional<Path> last = Stream.of(files.listStatus(
                            new Path(folder, "_delta_log"),
                            file -> file.getName().matches("\\d{20}\\.json")))
                    .map(FileStatus::getPath)
                    .max(Comparator.comparing(Path::getName));
            Optional<String> found = last.isEmpty() ? Optional.empty() : commitMetadata(files, last.get());
            return found.or(() -> open(folder).commitMetadata());
        } catch (FileNotFoundException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<String> commitMetadata(FileSystem files, Path entry) throws IOException {
        try (var lines = new BufferedReader(new InputStreamReader(files.open(entry), StandardCharsets.UTF_8))) {
            return lines.lines()
                    .filter(line -> line.startsWith("{\"metaData\""))
                    .findFirst()
                    .map(line -> ApiJson.read(line, JsonNode.class)
                            .at("/metaData/configuration")
                            .path(DeltaSnapshotTable.COMMIT_METADATA)
                            .textValue());
        }
    }

    @Override
    public void unregister(Path folder) {}

    @Override
    public void close() {}
}
