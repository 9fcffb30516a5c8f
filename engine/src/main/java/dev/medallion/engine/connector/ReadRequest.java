package dev.medallion.engine.connector;

import dev.medallion.api.table.TableName;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.cloud.BucketProbe;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Asks a source for what one table has not read yet.
 *
 * @param parameters fills in the source's path and options, which may then hold secrets
 * @param offset what the table's last commit names
 * @param cache keeps rows, and whatever they need, until the table is committed
 * @param wantsSnapshot whether the table needs all of the source's rows whenever any changed
 * @param continuous whether another batch follows at once, so that this one may leave rows for it
 */
public record ReadRequest(
        SparkSession spark,
        Lake lake,
        TableName table,
        RunParameters parameters,
        BucketProbe buckets,
        SourceOffset offset,
        List<String> forgottenFiles,
        CheckpointedRows cache,
        boolean wantsSnapshot,
        ReloadRules reload,
        boolean continuous,
        Consumer<String> warnings) {
    public @Nullable String position() {
        return offset.position();
    }

    /** A folder for what is too large for a position. A file there counts only once a committed position names it. */
    public Path stateFolder() {
        return lake.state(table, "feed");
    }

    /** Fills in a source's path, and makes sure that its bucket answers. */
    public Path reachablePath(String template) {
        Path path = parameters.path(template);
        buckets.require(path, "source.path");
        return path;
    }
}
