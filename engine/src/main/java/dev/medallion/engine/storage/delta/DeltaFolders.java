package dev.medallion.engine.storage.delta;

import dev.medallion.engine.storage.Folders;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableCatalog;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.delta.DeltaLog;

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

    @Override
    public Optional<String> commitMetadata(Path folder) {
        return new DeltaLogFiles(folder, hadoop)
                .lastCommitMetadata()
                .or(() -> open(folder).commitMetadata());
    }

    @Override
    public void unregister(Path folder) {
        DeltaLog.invalidateCache(spark, folder);
    }

    @Override
    public void close() {}
}
