package dev.medallion.engine.storage.delta;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.storage.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.delta.DeltaLog;
import scala.Option;

/** Leaves a table with a checkpoint of its present files and nothing older. It can be stopped anywhere and done again. */
final class DeltaPurge {
    private static final String RETENTION = "delta.deletedFileRetentionDuration";
    private static final String OWN_RETENTION = "medallion.retention";

    private DeltaPurge() {}

    static void run(DeltaSnapshotTable table) {
        try {
            Path folder = table.log().dataPath();
            FileSystem files = folder.getFileSystem(table.log().newDeltaHadoopConf());
            Set<Path> oldLog = Folders.files(files, table.log().logPath());
            String retention = table.properties()
                    .getOrDefault(OWN_RETENTION, table.properties().getOrDefault(RETENTION, "interval 1 week"));
            String sameRows = ApiJson.write(
                    new UnchangedRange(table.ownVersion(), table.snapshot().version() + 1));
            // A checkpoint lists removed files, with their partition values, for as long as they are retained.
            DeltaSnapshotTable bare = table.withoutActions()
                    .apply(Map.of(
                            RETENTION,
                            "interval 0 seconds",
                            OWN_RETENTION,
                            retention,
                            UnchangedRange.PROPERTY,
                            sameRows));
            table.log().checkpoint(bare.snapshot(), Option.empty());
            Set<Path> inUse = bare.files().stream()
                    .map(file -> files.makeQualified(file.absolutePath(table.log())))
                    .collect(Collectors.toSet());
            Folders.deleteAllBut(
                    files,
                    folder,
                    file -> inUse.contains(file)
                            || file.getName().equals("_last_checkpoint")
                            || (file.toString().startsWith(table.log().logPath() + "/") && !oldLog.contains(file)));

            // A snapshot that is still cached would bring the removed files into the next checkpoint.
            DeltaLog.invalidateCache(table.spark(), folder);
            DeltaSnapshotTable purged = DeltaSnapshotTable.latest(table.spark(), folder);
            new DeltaCommit(
                            purged,
                            purged.snapshot().protocol(),
                            DeltaProperties.without(purged.snapshot().metadata(), OWN_RETENTION),
                            List.of(),
                            false,
                            0,
                            0)
                    .apply(Map.of(RETENTION, retention));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
