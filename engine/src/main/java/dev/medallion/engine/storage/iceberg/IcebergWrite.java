package dev.medallion.engine.storage.iceberg;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.RowPlaces;
import dev.medallion.engine.storage.StoredSchemas;
import dev.medallion.engine.storage.StoredTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.BaseTransaction;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.RowDelta;
import org.apache.iceberg.RowLevelOperationMode;
import org.apache.iceberg.SnapshotUpdate;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.TableProperties;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A change whose files are written. Committing makes one snapshot of them, with the commit metadata.
 *
 * @param base the metadata that the commit replaces; null for a new table
 * @param shaped that metadata with the new schema and layout
 */
record IcebergWrite(
        SparkSession spark,
        TableOperations catalog,
        @Nullable TableMetadata base,
        TableMetadata shaped,
        StructType columns,
        IcebergRemoval removal,
        List<DataFile> added,
        long rowsAdded)
        implements StoredTable.Staged {

    static IcebergWrite create(NewTable table, Dataset<Row> rows, Layout layout) {
        StructType columns = layout.described(StoredSchemas.storable(rows.schema()));
        IcebergMetadata wanted = IcebergMetadata.of(columns, rows, layout);
        var properties = new TreeMap<>(wanted.declared());
        properties.putIfAbsent(TableProperties.MERGE_MODE, RowLevelOperationMode.MERGE_ON_READ.modeName());
        var creation = (BaseTransaction) table.builder()
                .apply(wanted.schema())
                .withPartitionSpec(wanted.spec())
                .withSortOrder(wanted.order())
                .withProperties(properties)
                .withProperty(IcebergMetadata.FOLDER, table.folder().toString())
                .createTransaction();
        TableOperations catalog = creation.underlyingOps();
        TableMetadata shaped = creation.currentMetadata();
        List<DataFile> added = DataFiles.write(Schemas.conformed(rows, columns), catalog, shaped);
        return new IcebergWrite(
                table.spark(), catalog, null, shaped, columns, IcebergRemoval.NONE, added, count(added));
    }

    static IcebergWrite change(IcebergSnapshotTable table, Change change, Layout layout) {
        boolean overwrites = change.removal() instanceof Change.Everything;
        StructType arriving = StoredSchemas.storable(change.rows().schema());
        StructType columns = layout.described(overwrites ? arriving : StoredSchemas.evolve(table.columns(), arriving));
        Dataset<Row> rows = Schemas.conformed(change.rows(), columns);
        boolean filesStillFit = StoredSchemas.onlyAdds(table.columns(), columns);
        IcebergMetadata wanted = IcebergMetadata.of(columns, rows, layout);
        TableMetadata applied = wanted.applyTo(table.metadata(), filesStillFit);
        TableMetadata shaped =
                filesStillFit && IcebergMetadata.isAlike(table.metadata(), applied) ? table.metadata() : applied;

        IcebergRemoval removal = IcebergRemoval.NONE;
        if (change.removal() instanceof Change.Matching matching) {
            RowPlaces places = matching.locate(table, columns);
            removal = filesStillFit
                    ? IcebergRemoval.of(table, shaped, places)
                    : IcebergRemoval.ofAllFiles(table, places.count());
        } else if (overwrites || !filesStillFit) {
            removal = IcebergRemoval.ofAllFiles(table, overwrites ? table.count() : 0);
        }
        List<FileScanTask> going = removal.rewritten();
        var added = new ArrayList<DataFile>();
        if (!overwrites && !going.isEmpty()) {
            Dataset<Row> old = Schemas.conformed(new IcebergFiles(table, going).rows(), columns);
            added.addAll(DataFiles.write(change.survivors(old), table.catalog(), shaped));
        }
        List<DataFile> fresh = DataFiles.write(rows, table.catalog(), shaped);
        added.addAll(fresh);
        // A new line of snapshots has none of the old files.
        IcebergRemoval committed =
                filesStillFit ? removal : new IcebergRemoval(List.of(), List.of(), List.of(), removal.rows());
        return new IcebergWrite(
                table.spark(), table.catalog(), table.metadata(), shaped, columns, committed, added, count(fresh));
    }

    @Override
    public long rowsRemoved() {
        return removal.rows();
    }

    private static long count(List<DataFile> files) {
        return files.stream().mapToLong(DataFile::recordCount).sum();
    }

    @Override
    public StoredTable commit(String note) {
        long version = shaped.nextSequenceNumber();
        long sameRowsSince = added.isEmpty() && removal.isEmpty() ? CommitMetadata.sameRowsSince(shaped) : version;
        String metadata =
                ApiJson.write(new CommitMetadata(version, sameRowsSince, note, IcebergSchemas.beyondIceberg(columns)));
        var draft = new InMemoryTableOperations(catalog, shaped);
        SnapshotUpdate<?> update = update(draft.table());
        update.set(CommitMetadata.KEY, metadata);
        update.commit();
        return IcebergSnapshotTable.publish(
                spark,
                catalog,
                base,
                TableMetadata.buildFrom(draft.current())
                        .setProperties(Map.of(CommitMetadata.KEY, metadata))
                        .build());
    }

    private SnapshotUpdate<?> update(Table table) {
        if (removal.isEmpty()) {
            AppendFiles append = table.newAppend();
            added.forEach(append::appendFile);
            return append;
        }
        if (!removal.deletes().isEmpty() || !removal.obsolete().isEmpty()) {
            RowDelta delta = table.newRowDelta()
                    .validateFromSnapshot(table.currentSnapshot().snapshotId());
            removal.rewritten().forEach(task -> delta.removeRows(task.file()));
            removal.obsolete().forEach(delta::removeDeletes);
            removal.deletes().forEach(delta::addDeletes);
            added.forEach(delta::addRows);
            return delta;
        }
        OverwriteFiles overwrite = table.newOverwrite();
        removal.rewritten().forEach(task -> overwrite.deleteFile(task.file()));
        added.forEach(overwrite::addFile);
        return overwrite;
    }
}
