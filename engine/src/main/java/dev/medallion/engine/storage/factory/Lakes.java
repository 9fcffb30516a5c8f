package dev.medallion.engine.storage.factory;

import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.api.validation.Catalogs;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.SessionSettings;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableCatalog;
import dev.medallion.engine.storage.cloud.BucketProbe;
import dev.medallion.engine.storage.delta.DeltaFolders;
import dev.medallion.engine.storage.iceberg.IcebergCatalog;
import dev.medallion.engine.storage.iceberg.IcebergLake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Opens a pipeline's lake in its table format. */
public final class Lakes {
    private static final String DELTA_MARK = "_delta_log";
    private static final String FOLDER_CATALOG_MARK = "metadata/version-hint.text";
    // A version's number and a dash. What a crash leaves in the other catalog is named by a UUID, with its dash later.
    private static final String SERVER_CATALOG_MARK = "metadata/{?????,??????,???????}-*.metadata.json";

    private Lakes() {}

    public static Lake open(SparkSession spark, LakeSpec lake, RunParameters values, BucketProbe buckets)
            throws IOException {
        SparkSession.setActiveSession(spark);
        Configuration hadoop = SessionSettings.hadoop(spark);
        Path given = values.path(lake.path());
        Map<String, String> properties = values.fill(lake.catalog());
        boolean isDelta = lake.holdsDelta();
        if (!isDelta) {
            Catalogs.hazard(given.toString(), properties).ifPresent(hazard -> {
                throw TableFailure.definition("spec.lake.catalog: " + hazard);
            });
        }
        buckets.require(given, "lake.path");
        FileSystem files = given.getFileSystem(hadoop);
        Path root = files.makeQualified(given);
        if (isDelta) {
            return new Lake(
                    root,
                    hadoop,
                    new OneKind(
                            new DeltaFolders(spark, hadoop), files, List.of(FOLDER_CATALOG_MARK, SERVER_CATALOG_MARK)));
        }
        var catalog = new IcebergCatalog(spark, hadoop, properties, root.toString(), "lake.catalog");
        String otherCatalog = Catalogs.needsNoServer(properties) ? SERVER_CATALOG_MARK : FOLDER_CATALOG_MARK;
        return new Lake(
                root,
                hadoop,
                new OneKind(new IcebergLake(spark, hadoop, catalog, root), files, List.of(DELTA_MARK, otherCatalog)));
    }

    /** Refuses a folder that has one of the marks of another format or catalog. */
    private record OneKind(TableCatalog catalog, FileSystem files, List<String> marks) implements TableCatalog {
        @Override
        public StoredTable open(Path folder) {
            return unlessOtherKind(catalog.open(folder), files, folder, marks);
        }

        @Override
        public Optional<String> commitMetadata(Path folder) {
            return catalog.commitMetadata(folder);
        }

        @Override
        public void copy(Path from, Path to) throws IOException {
            catalog.copy(from, to);
        }

        @Override
        public void unregister(Path folder) {
            catalog.unregister(folder);
        }

        @Override
        public void close() {
            catalog.close();
        }
    }

    // Starting an empty table beside such a table would lose what it has ingested.
    private static StoredTable unlessOtherKind(StoredTable table, FileSystem files, Path folder, List<String> marks) {
        try {
            if (table.exists() || !files.exists(folder)) {
                return table;
            }
            for (String mark : marks) {
                if (holds(files, new Path(folder, mark))) {
                    throw TableFailure.definition(
                            folder
                                    + " holds a table of another lake.format or lake.catalog; change that back, or choose a new lake.path");
                }
            }
            return table;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    // The lake's own path is never taken for a pattern.
    private static boolean holds(FileSystem files, Path mark) throws IOException {
        return files.exists(mark.getParent())
                && files.listStatus(mark.getParent(), new GlobFilter(mark.getName())).length > 0;
    }
}
