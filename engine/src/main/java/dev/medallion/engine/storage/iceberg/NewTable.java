package dev.medallion.engine.storage.iceberg;

import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.RowChanges;
import dev.medallion.engine.storage.RowPlaces;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.iceberg.Schema;
import org.apache.iceberg.catalog.Catalog;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** The place of an Iceberg table that was never written. */
record NewTable(SparkSession spark, Path folder, Function<Schema, Catalog.TableBuilder> builder)
        implements StoredTable {
    @Override
    public boolean exists() {
        return false;
    }

    @Override
    public TableVersion tableVersion() {
        return new TableVersion("", -1, "");
    }

    @Override
    public long ownVersion() {
        return -1;
    }

    @Override
    public Optional<String> commitMetadata() {
        return Optional.empty();
    }

    @Override
    public Dataset<Row> rows() {
        return spark.emptyDataFrame();
    }

    @Override
    public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        return ProvenanceColumn.attach(rows(), wanted, lit(0), lit(0));
    }

    @Override
    public long count() {
        return 0;
    }

    @Override
    public long bytes() {
        return 0;
    }

    @Override
    public long fileCount() {
        return 0;
    }

    @Override
    public Optional<RowChanges> rowChangesSince(TableVersion earlier) {
        return Optional.empty();
    }

    @Override
    public Set<String> readerFeatures() {
        return Set.of();
    }

    @Override
    public boolean keepsEmptyPartitionValues() {
        return true;
    }

    @Override
    public ChangesSince since(TableVersion earlier) {
        return earlier.equals(tableVersion())
                ? new ChangesSince.Unchanged()
                : new ChangesSince.Rewritten("was dropped and recreated");
    }

    @Override
    public Optional<StoredTable> at(long version) {
        return Optional.empty();
    }

    @Override
    public List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy) {
        return Partitioning.values(rows, partitionBy);
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        return IcebergWrite.create(this, change.rows(), layout);
    }

    @Override
    public boolean canRestore(long version) {
        return false;
    }

    @Override
    public StoredTable restore(long version) {
        throw new IllegalStateException(folder + " has no version " + version);
    }

    @Override
    public void compact() {}

    @Override
    public void vacuum(Duration retain) {}

    @Override
    public void compactSmallFiles(long belowBytes, int atLeast) {}

    @Override
    public Dataset<Row> rowsWithPlaces() {
        return spark.createDataFrame(List.<Row>of(), RowPlaces.addedTo(new StructType()));
    }

    @Override
    public Scan inFiles(Set<String> files) {
        return this;
    }

    @Override
    public OptionalLong versionAt(Instant time) {
        return OptionalLong.empty();
    }

    @Override
    public StoredTable recommit(String metadata) {
        throw new IllegalStateException(folder + " was never written");
    }

    @Override
    public void purgeHistory() {}
}
