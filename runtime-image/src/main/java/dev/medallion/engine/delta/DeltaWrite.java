package dev.medallion.engine.delta;

import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.frame.Frames;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Plans;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.schema.Schemas;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.delta.DeltaOptions;
import org.apache.spark.sql.delta.OptimisticTransaction;
import org.apache.spark.sql.delta.actions.Action;
import org.apache.spark.sql.delta.actions.AddFile;
import org.apache.spark.sql.delta.actions.Metadata;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/**
 * Writes the files of a change. It uses Delta's transactions rather than its commands, since no command can commit a
 * property with its rows, or wait between writing and committing.
 */
final class DeltaWrite {
    private final DeltaVersion base;
    private final Change change;
    private final Layout layout;
    private final StructType schema;
    private final List<String> partitionBy;
    private final boolean overwrites;

    private DeltaWrite(DeltaVersion base, Change change, Layout layout, StructType schema) {
        this.base = base;
        this.change = change;
        this.layout = layout;
        this.schema = schema;
        this.partitionBy =
                Failures.inField("write.partitionBy", () -> Names.find(conformed(change.rows()), layout.partitionBy()));
        this.overwrites = overwrites(base, change);
    }

    static DeltaCommit stage(DeltaVersion table, Change change, Layout layout) {
        StructType arriving = DeltaSchemas.storable(change.rows().schema());
        StructType schema = overwrites(table, change)
                ? arriving
                : DeltaSchemas.evolve(table.snapshot().schema(), arriving);
        boolean startsMapping =
                table.exists() && DeltaSchemas.needsColumnMapping(schema) && !isMapped(table.properties());
        // Delta does not let one commit both turn column mapping on and change the columns.
        DeltaVersion base = startsMapping
                ? new DeltaCommit(
                                table,
                                table.snapshot().protocol(),
                                table.snapshot().metadata(),
                                List.of(),
                                false,
                                0)
                        .apply(Map.of(DeltaProperties.COLUMN_MAPPING, "name"))
                : table;
        return new DeltaWrite(base, change, layout, schema).write();
    }

    private static boolean overwrites(DeltaVersion table, Change change) {
        return !table.exists() || change.removal() instanceof Change.Everything;
    }

    private static boolean isMapped(Map<String, String> properties) {
        return !properties.getOrDefault(DeltaProperties.COLUMN_MAPPING, "none").equals("none");
    }

    private DeltaCommit write() {
        Metadata old = base.snapshot().metadata();
        boolean filesStillFit = !overwrites
                && DeltaSchemas.onlyAdds(old.schema(), schema)
                && Plans.list(old.partitionColumns()).equals(partitionBy);
        OptimisticTransaction transaction = DeltaCommit.begin(
                base, metadata(filesStillFit ? DeltaSchemas.keepingIdentities(old.schema(), schema) : schema));
        var actions = new ArrayList<Action>(DeltaClustering.actions(base, transaction, clusterBy()));
        List<AddFile> removed = filesStillFit ? filesWithRemovedRows() : base.files();
        removed.forEach(file -> actions.add(file.remove()));
        if (!overwrites && !removed.isEmpty()) {
            Dataset<Row> rewritten = conformed(new DeltaFiles(base, removed).rows());
            actions.addAll(writeFiles(
                    transaction,
                    change.removal() instanceof Change.Matching matching
                            ? Frames.notMatching(rewritten, matching.keys())
                            : rewritten));
        }
        List<AddFile> added = writeFiles(transaction, conformed(change.rows()));
        actions.addAll(added);
        return new DeltaCommit(
                base,
                transaction.protocol(),
                transaction.metadata(),
                actions,
                !removed.isEmpty(),
                DeltaFiles.recordedCount(added).orElseGet(() -> change.rows().count()));
    }

    private List<String> clusterBy() {
        return layout.clusterBy().isEmpty()
                ? List.of()
                : Failures.inField("write.clusterBy", () -> Names.find(conformed(change.rows()), layout.clusterBy()));
    }

    private Metadata metadata(DataType stored) {
        Map<String, String> properties = Failures.inField("write.properties", () -> DeltaProperties.of(base, layout));
        if (DeltaSchemas.needsColumnMapping(schema) && !isMapped(properties)) {
            properties.put(DeltaProperties.COLUMN_MAPPING, "name");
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

    private List<AddFile> filesWithRemovedRows() {
        if (!(change.removal() instanceof Change.Matching matching)) {
            return List.of();
        }
        Dataset<Row> rows = base.rows();
        String file = Names.INTERNAL + "stored_in";
        Dataset<Row> located = Schemas.conform(
                rows.withColumn(file, rows.metadataColumn("_metadata").getField("file_path")),
                schema.add(file, DataTypes.StringType));
        // A file's name holds a UUID, and unlike its folders needs no escaping.
        Set<String> touched = Frames.matching(located, matching.keys()).select(file).distinct().collectAsList().stream()
                .map(row -> new Path(row.getString(0)).getName())
                .collect(Collectors.toSet());
        return touched.isEmpty()
                ? List.of()
                : base.files().stream()
                        .filter(stored -> touched.contains(new Path(stored.path()).getName()))
                        .toList();
    }

    private Dataset<Row> conformed(Dataset<Row> rows) {
        return DataType.equalsIgnoreNullability(rows.schema(), schema) ? rows : Schemas.conform(rows, schema);
    }

    private List<AddFile> writeFiles(OptimisticTransaction transaction, Dataset<Row> rows) {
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
        return Plans.list(written).stream()
                .map(AddFile.class::cast)
                .filter(file -> !file.numLogicalRecords().contains(0L))
                .toList();
    }
}
