package dev.medallion.engine.delta;

import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.frame.Plans;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.scope.Digest;
import io.delta.tables.DeltaTable;
import java.io.FileNotFoundException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.delta.DeltaLog;
import org.apache.spark.sql.delta.Snapshot;
import org.apache.spark.sql.delta.actions.AddFile;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/** A snapshot of a Delta table. */
public record DeltaVersion(SparkSession spark, DeltaLog log, Snapshot snapshot) implements StoredTable {
    static final String NOTE = "medallion.progress";
    static final String OWN_VERSION = "medallion.version";

    public static DeltaVersion latest(SparkSession spark, Path folder) {
        DeltaLog log = DeltaLog.forTable(spark, folder);
        return new DeltaVersion(spark, log, log.update(false, Option.empty(), Option.empty()));
    }

    @Override
    public boolean exists() {
        return snapshot.version() >= 0;
    }

    @Override
    public Mark mark() {
        return exists()
                ? new Mark(
                        snapshot.metadata().id(),
                        snapshot.version(),
                        Digest.of(snapshot.schema().sql()))
                : new Mark("", -1, "");
    }

    @Override
    public long ownVersion() {
        return Long.parseLong(properties().getOrDefault(OWN_VERSION, "-1"));
    }

    @Override
    public Optional<String> note() {
        return Optional.ofNullable(properties().get(NOTE));
    }

    @Override
    public Dataset<Row> rows() {
        return filesInChecksum()
                .map(files -> new DeltaFiles(this, files).rows())
                .orElseGet(() -> spark.baseRelationToDataFrame(
                        log.createRelation(Plans.seq(List.of()), Option.apply(snapshot), Option.empty(), true)));
    }

    @Override
    public Dataset<Row> rowsWithOrigin(List<Origin> wanted) {
        return DeltaFiles.withOrigin(rows(), wanted);
    }

    @Override
    public long count() {
        return filesInChecksum()
                .map(files -> new DeltaFiles(this, files).count())
                .orElseGet(() -> rows().count());
    }

    @Override
    public Growth since(Mark earlier) {
        return DeltaHistory.between(earlier, this);
    }

    @Override
    public Optional<StoredTable> at(long version) {
        try {
            return Optional.of(atOrThrow(version));
        } catch (Exception e) {
            // Delta reports a version that log clean-up has taken with several types of exception, some of them
            // checked.
            if (e instanceof FileNotFoundException
                    || e instanceof IllegalStateException
                    || e instanceof IllegalArgumentException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    DeltaVersion atOrThrow(long version) {
        return new DeltaVersion(spark, log, log.getSnapshotAt(version, Option.empty(), Option.empty(), false));
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        return DeltaWrite.stage(this, change, layout);
    }

    @Override
    public Optional<StoredTable> restore(long version) {
        try {
            table().restoreToVersion(version);
        } catch (IllegalArgumentException filesAreMissing) {
            return Optional.empty();
        }
        return Optional.of(latest(spark, log.dataPath()));
    }

    @Override
    public void compact() {
        table().optimize().executeCompaction();
    }

    @Override
    public void vacuum(Duration retain) {
        table().vacuum(retain.toSeconds() / 3600.0);
    }

    private DeltaTable table() {
        return DeltaTable.forPath(spark, log.dataPath().toString());
    }

    Map<String, String> properties() {
        return CollectionConverters.asJava(snapshot.metadata().configuration());
    }

    List<AddFile> files() {
        return filesInChecksum().orElseGet(() -> snapshot.allFiles().collectAsList());
    }

    // A small table's files are listed beside its last commit, which spares the Spark jobs that replay the log.
    private Optional<List<AddFile>> filesInChecksum() {
        if (!exists()) {
            return Optional.of(List.of());
        }
        var checksum = snapshot.checksumOpt();
        return checksum.isDefined() && checksum.get().allFiles().isDefined()
                ? Optional.of(Plans.list(checksum.get().allFiles().get()))
                : Optional.empty();
    }
}
