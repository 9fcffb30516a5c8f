package dev.medallion.engine.storage.delta;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import com.google.common.collect.Maps;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.Plans;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.RowChanges;
import dev.medallion.engine.storage.RowPlaces;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredSchemas;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import io.delta.tables.DeltaTable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.delta.DeltaColumnMapping;
import org.apache.spark.sql.delta.DeltaLog;
import org.apache.spark.sql.delta.Snapshot;
import org.apache.spark.sql.delta.VersionChecksum;
import org.apache.spark.sql.delta.actions.Action;
import org.apache.spark.sql.delta.actions.AddFile;
import org.apache.spark.sql.delta.actions.FileAction;
import org.apache.spark.sql.delta.commands.DeltaOptimizeContext;
import org.apache.spark.sql.delta.commands.OptimizeExecutor;
import org.apache.spark.sql.delta.skipping.clustering.ClusteredTableUtils;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.OptionConverters;

/** A snapshot of a Delta table. */
public record DeltaSnapshotTable(SparkSession spark, DeltaLog log, Snapshot snapshot) implements StoredTable {
    static final String COMMIT_METADATA = "medallion.progress";
    static final String OWN_VERSION = "medallion.version";

    public static DeltaSnapshotTable latest(SparkSession spark, Path folder) {
        DeltaLog log = DeltaLog.forTable(spark, folder);
        return new DeltaSnapshotTable(spark, log, log.update(false, Option.empty(), Option.empty()));
    }

    @Override
    public boolean exists() {
        return snapshot.version() >= 0;
    }

    @Override
    public TableVersion tableVersion() {
        return exists()
                ? new TableVersion(
                        snapshot.metadata().id(),
                        snapshot.version(),
                        StoredSchemas.digest(snapshot.schema()) + physicalNames())
                : new TableVersion("", -1, "");
    }

    // A column that is dropped and added again is null in old rows, and differs only by this name. Medallion rewrites
    // such rows.
    private String physicalNames() {
        return ColumnMapping.isOn(properties()) && commitMetadata().isEmpty()
                ? "/" + StoredSchemas.digest(DeltaColumnMapping.renameColumns(snapshot.schema()))
                : "";
    }

    @Override
    public long ownVersion() {
        return Long.parseLong(properties().getOrDefault(OWN_VERSION, "-1"));
    }

    @Override
    public Optional<String> commitMetadata() {
        return Optional.ofNullable(properties().get(COMMIT_METADATA));
    }

    @Override
    public Dataset<Row> rows() {
        return filesInChecksum()
                .map(files -> new DeltaFiles(this, files).rows())
                .orElseGet(() -> spark.baseRelationToDataFrame(
                        log.createRelation(Plans.seq(List.of()), Option.apply(snapshot), Option.empty(), true)));
    }

    @Override
    public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        return DeltaFiles.withProvenance(rows(), wanted);
    }

    // A scan tells each row's position only once the table may have deletion vectors.
    @Override
    public Dataset<Row> rowsWithPlaces() {
        Dataset<Row> rows = rows();
        Column file = rows.metadataColumn("_metadata");
        return rows.select(
                col("*"),
                file.getField("file_name").as(RowPlaces.FILE),
                (DeltaRemoval.isEnabled(properties()) ? file.getField("row_index") : lit(0L)).as(RowPlaces.POSITION));
    }

    @Override
    public Scan inFiles(Set<String> names) {
        return new DeltaFiles(
                this,
                files().stream()
                        .filter(file -> names.contains(DeltaFiles.name(file)))
                        .toList());
    }

    @Override
    public long count() {
        return filesInChecksum()
                .map(files -> new DeltaFiles(this, files).count())
                .orElseGet(() -> rows().count());
    }

    @Override
    public long bytes() {
        return checksum().map(VersionChecksum::tableSizeBytes).orElseGet(() -> exists() ? snapshot.sizeInBytes() : 0);
    }

    @Override
    public long fileCount() {
        return checksum().map(VersionChecksum::numFiles).orElseGet(() -> exists() ? snapshot.numOfFiles() : 0);
    }

    @Override
    public List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy) {
        return List.of(Columns.columns(DeltaWrite.partitionColumns(rows, partitionBy)));
    }

    @Override
    public Set<String> readerFeatures() {
        var features = new TreeSet<String>();
        if (exists() && ColumnMapping.isOn(properties())) {
            features.add(
                    "column mapping, since a column's name has a space or one of ,;{}()=. polars and deltalake's to_pandas do not. It stays on after a rename, so give them another table with plain names");
        }
        if (exists() && DeltaRemoval.isEnabled(properties())) {
            features.add(
                    "deletion vectors (the property delta.enableDeletionVectors). polars does; deltalake's to_pandas does not");
        }
        return features;
    }

    @Override
    public boolean keepsEmptyPartitionValues() {
        return false;
    }

    @Override
    public ChangesSince since(TableVersion earlier) {
        return DeltaHistory.between(migrated(earlier), this);
    }

    @Override
    public Optional<RowChanges> rowChangesSince(TableVersion earlier) {
        return DeltaRowChanges.between(migrated(earlier), this);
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

    DeltaSnapshotTable atOrThrow(long version) {
        return new DeltaSnapshotTable(spark, log, log.getSnapshotAt(version, Option.empty(), Option.empty(), false));
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        return DeltaWrite.stage(this, change, layout);
    }

    @Override
    public boolean canRestore(long version) {
        Map<String, AddFile> present = byIdentity(files());
        return Maps.filterKeys(byIdentity(atOrThrow(version).files()), file -> !present.containsKey(file))
                .values()
                .stream()
                .noneMatch(this::lacks);
    }

    // Delta's RESTORE refuses a version older than the table's retention, even one whose files are all still in use.
    @Override
    public StoredTable restore(long version) {
        DeltaSnapshotTable earlier = atOrThrow(version);
        Map<String, AddFile> present = byIdentity(files());
        Map<String, AddFile> wanted = byIdentity(earlier.files());
        List<AddFile> returning = List.copyOf(
                Maps.filterKeys(wanted, file -> !present.containsKey(file)).values());

        var actions = new ArrayList<Action>();
        Maps.filterKeys(present, file -> !wanted.containsKey(file))
                .values()
                .forEach(file -> actions.add(file.remove()));
        returning.forEach(file -> actions.add(DeltaFiles.added(file, file.modificationTime())));
        return new DeltaCommit(this, snapshot.protocol(), earlier.snapshot.metadata(), actions, true, 0, 0)
                .apply(Map.of());
    }

    private static Map<String, AddFile> byIdentity(List<AddFile> files) {
        return Maps.uniqueIndex(files, file -> file.path() + file.getDeletionVectorUniqueId());
    }

    /** Whether a file that the log names is gone from storage. */
    boolean lacks(FileAction file) {
        Path path = file.absolutePath(log);
        try {
            return !path.getFileSystem(log.newDeltaHadoopConf()).exists(path);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public OptionalLong versionAt(Instant time) {
        return DeltaLogFiles.of(this).versionAt(time);
    }

    @Override
    public StoredTable recommit(String metadata) {
        return withoutActions().commit(metadata);
    }

    DeltaCommit withoutActions() {
        return new DeltaCommit(this, snapshot.protocol(), snapshot.metadata(), List.of(), false, 0, 0);
    }

    @Override
    public void purgeHistory() {
        DeltaPurge.run(this);
    }

    @Override
    public void compact() {
        table().optimize().executeCompaction();
    }

    @Override
    public void compactSmallFiles(long belowBytes, int atLeast) {
        boolean isDue = files().stream()
                .filter(file -> file.size() < belowBytes)
                .collect(Collectors.groupingBy(AddFile::partitionValues, Collectors.counting()))
                .values()
                .stream()
                .anyMatch(count -> count >= atLeast);
        // Delta would rewrite all of a clustered table that was never clustered.
        if (isDue && !ClusteredTableUtils.isSupported(snapshot.protocol())) {
            var limits = new DeltaOptimizeContext(
                    Option.empty(),
                    Option.apply(belowBytes),
                    Option.apply(atLeast * belowBytes),
                    Option.apply(0.5),
                    false);
            new OptimizeExecutor(
                            spark, snapshot, Option.empty(), Plans.seq(List.of()), Plans.seq(List.of()), false, limits)
                    .optimize();
        }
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

    // Only a small table's files are listed there.
    private Optional<List<AddFile>> filesInChecksum() {
        return exists()
                ? checksum()
                        .flatMap(sums -> OptionConverters.toJava(sums.allFiles()))
                        .map(Plans::list)
                : Optional.of(List.of());
    }

    /** The totals that lie beside the last commit. They spare the Spark jobs that replay the log. */
    private Optional<VersionChecksum> checksum() {
        return exists() ? OptionConverters.toJava(snapshot.checksumOpt()) : Optional.empty();
    }

    private TableVersion migrated(TableVersion earlier) {
        return exists() ? StoredSchemas.migrated(earlier, snapshot.schema()) : earlier;
    }
}
