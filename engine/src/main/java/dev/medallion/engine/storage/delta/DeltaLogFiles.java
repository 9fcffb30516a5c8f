package dev.medallion.engine.storage.delta;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import java.io.BufferedReader;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** The entries of a table's log, read without replaying it. */
record DeltaLogFiles(Path table, Configuration hadoop) {
    static DeltaLogFiles of(DeltaSnapshotTable table) {
        return new DeltaLogFiles(table.log().dataPath(), table.log().newDeltaHadoopConf());
    }

    /** Each commit of the engine has the table's properties, so as a rule the last entry tells. */
    Optional<String> lastCommitMetadata() {
        return newestFirst().stream()
                .findFirst()
                .flatMap(entry -> action(entry, "metaData"))
                .map(action -> action.path("configuration")
                        .path(DeltaSnapshotTable.COMMIT_METADATA)
                        .textValue());
    }

    // By the time in the entry, since a copy of the table gives its files other times.
    OptionalLong versionAt(Instant time) {
        return newestFirst().stream()
                .filter(entry -> action(entry, "commitInfo")
                        .filter(info -> info.path("timestamp").asLong(Long.MAX_VALUE) <= time.toEpochMilli())
                        .isPresent())
                .mapToLong(entry -> Long.parseLong(entry.getName().replace(".json", "")))
                .findFirst();
    }

    private List<Path> newestFirst() {
        try {
            return Stream.of(table.getFileSystem(hadoop)
                            .listStatus(
                                    new Path(table, "_delta_log"),
                                    file -> file.getName().matches("\\d{20}\\.json")))
                    .map(FileStatus::getPath)
                    .sorted(Comparator.comparing(Path::getName).reversed())
                    .toList();
        } catch (FileNotFoundException e) {
            return List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Optional<JsonNode> action(Path entry, String kind) {
        try (var lines = new BufferedReader(
                new InputStreamReader(entry.getFileSystem(hadoop).open(entry), StandardCharsets.UTF_8))) {
            return lines.lines()
                    .filter(line -> line.startsWith("{\"" + kind + "\""))
                    .findFirst()
                    .map(line -> ApiJson.read(line, JsonNode.class).path(kind));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
