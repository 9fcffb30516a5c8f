package dev.medallion.engine.storage.iceberg;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.RowChanges;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredSchemas;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotRef;
import org.apache.iceberg.SnapshotSummary;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.TableScan;
import org.apache.iceberg.actions.BinPackRewriteFilePlanner;
import org.apache.iceberg.actions.SizeBasedFileRewritePlanner;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.apache.iceberg.spark.TimeTravel;
import org.apache.iceberg.spark.source.SparkTable;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.util.SnapshotUtil;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A snapshot of an Iceberg table; it is null for a table that was made and never written. */
record IcebergSnapshotTable(
        SparkSession spark,
        TableOperations catalog,
        TableMetadata metadata,
        @Nullable Snapshot snapshot) implements StoredTable {
    static IcebergSnapshotTable current(SparkSession spark, TableOperations catalog) {
        TableMetadata metadata = catalog.current();
        return new IcebergSnapshotTable(spark, catalog, metadata, metadata.currentSnapshot());
    }

    @Override
    public boolean exists() {
        return true;
    }

    @Override
    public TableVersion tableVersion() {
        return new TableVersion(metadata.uuid(), sequenceNumber(), StoredSchemas.digest(columns()) + columnIds());
    }

    // A column that is dropped and added again is null in old rows, and differs only by its id. Medallion rewrites such
    // rows.
    private String columnIds() {
        Map<String, Integer> ids = TypeUtil.indexByName(schema().asStruct());
        boolean droppedAny = metadata.lastColumnId() > Set.copyOf(ids.values()).size();
        return droppedAny && commit().isEmpty() ? "/" + Digest.of(new TreeMap<>(ids).toString()) : "";
    }

    long sequenceNumber() {
        return snapshot == null ? 0 : snapshot.sequenceNumber();
    }

    @Override
    public long ownVersion() {
        return commit().map(CommitMetadata::version).orElse(-1L);
    }

    @Override
    public Optional<String> commitMetadata() {
        return commit().map(CommitMetadata::note);
    }

    Optional<CommitMetadata> commit() {
        return Optional.ofNullable(snapshot).flatMap(known -> CommitMetadata.at(known, metadata));
    }

    private boolean isCurrent() {
        return Objects.equals(snapshot, metadata.currentSnapshot());
    }

    Schema schema() {
        return isCurrent()
                ? metadata.schema()
                : SnapshotUtil.schemaFor(table(), requireNonNull(snapshot).snapshotId());
    }

    StructType columns() {
        return IcebergSchemas.asWritten(
                schema(), commit().map(CommitMetadata::columns).orElse(null));
    }

    /** The table as it was when it was opened. */
    Table table() {
        return new InMemoryTableOperations(catalog, metadata).table();
    }

    @Override
    public Dataset<Row> rows() {
        return stored().rows();
    }

    @Override
    public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        return stored().rowsWithProvenance(wanted);
    }

    @Override
    public Dataset<Row> rowsWithPlaces() {
        return stored().rowsWithPlaces();
    }

    @Override
    public Scan inFiles(Set<String> paths) {
        return new IcebergFiles(this, files(paths::contains));
    }

    private IcebergRows stored() {
        return new IcebergRows(
                this,
                isCurrent()
                        ? new SparkTable(table())
                        : SparkTable.create(
                                table(),
                                TimeTravel.version(
                                        String.valueOf(requireNonNull(snapshot).snapshotId()))));
    }

    @Override
    public long count() {
        boolean isExact = total(SnapshotSummary.TOTAL_DELETE_FILES_PROP).equals(Optional.of(0L));
        return total(SnapshotSummary.TOTAL_RECORDS_PROP)
                .filter(any -> isExact)
                .orElseGet(() -> new IcebergFiles(this, files(any -> true)).count());
    }

    @Override
    public long bytes() {
        return total(SnapshotSummary.TOTAL_FILE_SIZE_PROP).orElse(0L);
    }

    @Override
    public long fileCount() {
        return total(SnapshotSummary.TOTAL_DATA_FILES_PROP).orElse(0L);
    }

    private Optional<Long> total(String key) {
        return Optional.ofNullable(snapshot)
                .map(Snapshot::summary)
                .map(summary -> summary.get(key))
                .map(Long::valueOf);
    }

    /** This snapshot's files that are wanted, each with its deletes. */
    List<FileScanTask> files(Predicate<String> wanted) {
        TableScan scan = snapshot == null || isCurrent()
                ? table().newScan()
                : table().newScan().useSnapshot(snapshot.snapshotId());
        try (var files = scan.planFiles()) {
            return StreamSupport.stream(files.spliterator(), false)
                    .filter(task -> wanted.test(task.file().location()))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Set<String> readerFeatures() {
        return metadata.formatVersion() > 2 ? Set.of("Iceberg's format-version " + metadata.formatVersion()) : Set.of();
    }

    @Override
    public boolean keepsEmptyPartitionValues() {
        return true;
    }

    @Override
    public ChangesSince since(TableVersion earlier) {
        return IcebergHistory.between(StoredSchemas.migrated(earlier, columns()), this);
    }

    @Override
    public Optional<RowChanges> rowChangesSince(TableVersion earlier) {
        return IcebergRowChanges.between(StoredSchemas.migrated(earlier, columns()), this);
    }

    // A rollback leaves gaps in the numbers, and a change of schema can start a new line of snapshots.
    @Override
    public Optional<StoredTable> at(long version) {
        return newest(SnapshotUtil.currentAncestors(table()), version)
                .or(() -> newest(metadata.snapshots(), version))
                .map(found -> new IcebergSnapshotTable(spark, catalog, metadata, found));
    }

    private static Optional<Snapshot> newest(Iterable<Snapshot> snapshots, long upTo) {
        return StreamSupport.stream(snapshots.spliterator(), false)
                .filter(any -> any.sequenceNumber() <= upTo)
                .max(Comparator.comparingLong(Snapshot::sequenceNumber));
    }

    @Override
    public List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy) {
        return Partitioning.values(rows, partitionBy);
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        return IcebergWrite.change(this, change, layout);
    }

    @Override
    public boolean canRestore(long version) {
        return numbered(version).isPresent();
    }

    private Optional<Snapshot> numbered(long version) {
        return newest(metadata.snapshots(), version).filter(earlier -> earlier.sequenceNumber() == version);
    }

    @Override
    public StoredTable restore(long version) {
        Snapshot earlier = numbered(version).orElseThrow();
        return publish(
                spark,
                catalog,
                metadata,
                TableMetadata.buildFrom(metadata)
                        .setBranchSnapshot(earlier.snapshotId(), SnapshotRef.MAIN_BRANCH)
                        .setCurrentSchema(earlier.schemaId())
                        .setProperties(Map.of(
                                CommitMetadata.KEY,
                                ApiJson.write(
                                        CommitMetadata.at(earlier, metadata).orElseThrow())))
                        .build());
    }

    /** Swaps the table's metadata, unless it is no longer {@code base}; that is null for a new table. */
    static IcebergSnapshotTable publish(
            SparkSession spark, TableOperations catalog, @Nullable TableMetadata base, TableMetadata next) {
        try {
            catalog.commit(base, next);
        } catch (CommitFailedException e) {
            throw new ConcurrentModificationException("another writer changed the table at " + next.location(), e);
        } catch (RuntimeException e) {
            if (Throwables.getCausalChain(e).toString().contains("types incompatible with the existing columns")) {
                throw new TableFailure(
                        Reason.ERROR,
                        "the Hive metastore refuses the table's new columns; set its hive.metastore.disallow.incompatible.col.type.changes to false, as Iceberg needs",
                        e);
            }
            throw e;
        }
        TableMetadata published = catalog.refresh();
        return new IcebergSnapshotTable(
                spark,
                catalog,
                published,
                published.snapshot(next.currentSnapshot().snapshotId()));
    }

    // Other engines name a version by its snapshot's id.
    @Override
    public Optional<StoredTable> exactly(long version) {
        return numbered(version)
                .or(() -> Optional.ofNullable(metadata.snapshot(version)))
                .map(found -> new IcebergSnapshotTable(spark, catalog, metadata, found));
    }

    @Override
    public OptionalLong versionAt(Instant time) {
        return metadata.snapshotLog().stream()
                .filter(entry -> entry.timestampMillis() <= time.toEpochMilli())
                .reduce((earlier, later) -> later)
                .map(entry -> metadata.snapshot(entry.snapshotId()))
                .stream()
                .mapToLong(Snapshot::sequenceNumber)
                .findFirst();
    }

    @Override
    public StoredTable recommit(String note) {
        return new IcebergWrite(spark, catalog, metadata, metadata, columns(), IcebergRemoval.NONE, List.of(), 0)
                .commit(note);
    }

    @Override
    public void purgeHistory() {
        IcebergPurge.run(this);
    }

    @Override
    public void compact() {
        new IcebergMaintenance(spark, catalog).compact(Map.of(SizeBasedFileRewritePlanner.MIN_INPUT_FILES, "2"));
    }

    @Override
    public void compactSmallFiles(long belowBytes, int atLeast) {
        if (fileCount() >= atLeast) {
            new IcebergMaintenance(spark, catalog)
                    .compact(Map.of(
                            SizeBasedFileRewritePlanner.MIN_INPUT_FILES, String.valueOf(atLeast),
                            SizeBasedFileRewritePlanner.MIN_FILE_SIZE_BYTES, String.valueOf(belowBytes),
                            BinPackRewriteFilePlanner.DELETE_RATIO_THRESHOLD, "1"));
        }
    }

    @Override
    public void vacuum(Duration retain) {
        new IcebergMaintenance(spark, catalog).expire(retain);
    }
}
