package dev.medallion.engine.storage.delta;

import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.spark.catalyst.Plans;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.RowPlaces;
import dev.medallion.engine.storage.StoredSchemas;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.delta.DeltaOptions;
import org.apache.spark.sql.delta.OptimisticTransaction;
import org.apache.spark.sql.delta.actions.Action;
import org.apache.spark.sql.delta.actions.AddCDCFile;
import org.apache.spark.sql.delta.actions.AddFile;
import org.apache.spark.sql.delta.actions.FileAction;
import org.apache.spark.sql.delta.actions.Metadata;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Writes the files of a change. It uses Delta's transactions rather than its commands, since no command can commit a
 * property with its rows, or wait between writing and committing.
 */
final class DeltaWrite {
    private final DeltaSnapshotTable base;
    private final Change change;
    private final Layout layout;
    private final StructType schema;
    private final List<String> partitionBy;
    private final boolean overwrites;

    private DeltaWrite(DeltaSnapshotTable base, Change change, Layout layout, StructType schema) {
        this.base = base;
        this.change = change;
        this.layout = layout;
        this.schema = schema;
        this.partitionBy = Failures.inField(
                "write.partitionBy", () -> partitionColumns(conformed(change.rows()), layout.partitionBy()));
        this.overwrites = overwrites(base, change);
    }

    static DeltaCommit stage(DeltaSnapshotTable table, Change change, Layout layout) {
        StructType arriving = StoredSchemas.storable(change.rows().schema());
        UnstorableValues.refuseCollations(arriving);
        StructType schema = overwrites(table, change)
                ? arriving
                : StoredSchemas.evolve(table.snapshot().schema(), arriving);
        boolean startsMapping =
                table.exists() && ColumnMapping.isNeeded(schema) && !ColumnMapping.isOn(table.properties());
        var first = new HashMap<String, String>();
        // Delta does not let one commit both turn column mapping on and change the columns.
        if (startsMapping) {
            first.put(DeltaProperties.COLUMN_MAPPING, "name");
        }
        // Positions can be read only from then on, so the rows are located again.
        Change located = change;
        if (change.removal() instanceof Change.Matching matching
                && DeltaRemoval.shouldEnable(table, layout, matching)) {
            first.put(DeltaRemoval.ENABLED, "true");
            located = new Change(change.rows(), matching.withoutPlaces());
        }
        DeltaSnapshotTable base = first.isEmpty()
                ? table
                : new DeltaCommit(
                                table,
                                table.snapshot().protocol(),
                                table.snapshot().metadata(),
                                List.of(),
                                false,
                                0,
                                0)
                        .apply(first);
        return new DeltaWrite(base, located, layout, schema).write();
    }

    private static boolean overwrites(DeltaSnapshotTable table, Change change) {
        return !table.exists() || change.removal() instanceof Change.Everything;
    }

    private DeltaCommit write() {
        Metadata old = base.snapshot().metadata();
        boolean filesStillFit = !overwrites
                && StoredSchemas.onlyAdds(old.schema(), schema)
                && Plans.list(old.partitionColumns()).equals(partitionBy);
        Metadata wanted = metadata(layout.described(
                filesStillFit ? (StructType) ColumnMapping.keepingIdentities(old.schema(), schema) : schema));
        DeltaRemoval removal = removal(wanted, filesStillFit);
        OptimisticTransaction transaction = DeltaCommit.begin(base, wanted);
        var actions = new ArrayList<Action>(DeltaClustering.actions(base, transaction, clusterBy()));
        actions.addAll(removal.marked());
        List<AddFile> removed = removal.rewritten();
        removed.forEach(file -> actions.add(file.remove()));
        if (!overwrites && !removed.isEmpty()) {
            Dataset<Row> rewritten = conformed(new DeltaFiles(base, removed).rows());
            actions.addAll(writeFiles(transaction, change.survivors(rewritten)));
        }
        List<AddFile> added = writeFiles(transaction, conformed(change.rows()));
        actions.addAll(added);
        if (!overwrites && !removal.equals(DeltaRemoval.NONE) && ChangeFeed.isEnabled(wanted)) {
            actions.addAll(
                    write(
                                    transaction,
                                    ChangeFeed.of(conformed(base.rows()), conformed(change.rows()), change.removal()))
                            .stream()
                            .filter(AddCDCFile.class::isInstance)
                            .toList());
        }
        return new DeltaCommit(
                base,
                transaction.protocol(),
                transaction.metadata(),
                actions,
                !removal.equals(DeltaRemoval.NONE),
                DeltaFiles.recordedCount(added).orElseGet(() -> change.rows().count()),
                removal.rows());
    }

    private List<String> clusterBy() {
        return layout.clusterBy().isEmpty()
                ? List.of()
                : Failures.inField("write.clusterBy", () -> Columns.find(conformed(change.rows()), layout.clusterBy()));
    }

    private Metadata metadata(DataType stored) {
        Map<String, String> properties = Failures.inField("write.properties", () -> DeltaProperties.of(base, layout));
        if (ColumnMapping.isNeeded(schema) && !ColumnMapping.isOn(properties)) {
            properties.put(DeltaProperties.COLUMN_MAPPING, "name");
        }
        if (!base.exists()) {
            properties.put(DeltaRemoval.ALLOWED, DeltaRemoval.BY_ANY_CHANGE);
        }
        if (!layout.clusterBy().isEmpty()) {
            properties.putAll(DeltaClustering.properties());
        }
        Metadata old = base.snapshot().metadata();
        String id = base.exists() ? old.id() : UUID.randomUUID().toString();
        return old.copy(
                id,
                old.name(),
                layout.description(),
                old.format(),
                stored.json(),
                Plans.seq(partitionBy),
                DeltaProperties.scalaMap(properties),
                base.exists() ? old.createdTime() : Option.apply(System.currentTimeMillis()));
    }

    private DeltaRemoval removal(Metadata wanted, boolean filesStillFit) {
        if (overwrites || !(change.removal() instanceof Change.Matching matching)) {
            return filesStillFit
                    ? DeltaRemoval.NONE
                    : new DeltaRemoval(base.files(), List.of(), overwrites ? base.count() : 0);
        }
        RowPlaces going = matching.locate(base, schema);
        boolean mayMark = DeltaRemoval.isEnabled(base.properties())
                && DeltaRemoval.isEnabled(CollectionConverters.asJava(wanted.configuration()));
        return filesStillFit
                ? DeltaRemoval.of(base, going, mayMark)
                : new DeltaRemoval(base.files(), List.of(), going.count());
    }

    private Dataset<Row> conformed(Dataset<Row> rows) {
        return Schemas.conformed(rows, schema);
    }

    private List<AddFile> writeFiles(OptimisticTransaction transaction, Dataset<Row> rows) {
        // Arrival goes by a file's time and then its name, so the order in which tasks ended must not show.
        long now = System.currentTimeMillis();
        return write(transaction, UnstorableValues.refuseRepeatedHours(rows, partitionBy)).stream()
                .map(AddFile.class::cast)
                .filter(file -> !file.numLogicalRecords().contains(0L))
                .map(file -> DeltaFiles.added(file, now))
                .toList();
    }

    private List<FileAction> write(OptimisticTransaction transaction, Dataset<Row> rows) {
        if (rows.isLocal() && rows.isEmpty()) {
            return List.of();
        }
        Map<String, String> options = layout.compression() == null
                ? Map.of()
                : Map.of(DeltaOptions.COMPRESSION(), layout.compression().name().toLowerCase(Locale.ROOT));
        var written = transaction.writeFiles(
                rows,
                Option.apply(new DeltaOptions(
                        DeltaProperties.scalaMap(options),
                        base.spark().sessionState().conf())));
        return Plans.list(written);
    }

    static List<String> partitionColumns(Dataset<Row> rows, List<String> partitionBy) {
        partitionBy.stream()
                .filter(name -> name.contains("(") && Columns.lookUp(rows, name).isEmpty())
                .findFirst()
                .ifPresent(name -> {
                    throw TableFailure.definition("Delta cannot partition by '" + name
                            + "'; derive a column for it, or use lake.format: iceberg");
                });
        return Columns.find(rows, partitionBy);
    }
}
