package dev.medallion.engine.storage.iceberg;

import com.google.common.base.Throwables;
import dev.medallion.api.run.Reason;
import dev.medallion.api.validation.Catalogs;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.database.Databases;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.iceberg.CatalogProperties;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.ForbiddenException;
import org.apache.iceberg.exceptions.NoSuchTableException;
import org.apache.iceberg.exceptions.NotAuthorizedException;
import org.apache.iceberg.exceptions.RESTException;
import org.apache.iceberg.hadoop.HadoopFileIO;
import org.apache.iceberg.hadoop.HadoopTables;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.jdbc.DriverRegistry;
import org.jspecify.annotations.Nullable;

/** Finds Iceberg tables: in their own folders, or in the catalog that the given properties describe. */
public final class IcebergCatalog implements AutoCloseable {
    private static final String NAMESPACE_PREFIX = "namespace-prefix";
    private static final String STATE_NAMESPACE = "medallion_state";
    private final SparkSession spark;
    private final HadoopTables folders;
    private final @Nullable Catalog catalog;
    private final String namespacePrefix;
    private final String field;

    /** @param field where the properties are in the spec */
    public IcebergCatalog(
            SparkSession spark, Configuration hadoop, Map<String, String> properties, String warehouse, String field) {
        this.spark = spark;
        this.field = field;
        this.folders = new HadoopTables(hadoop);
        this.namespacePrefix = properties.getOrDefault(NAMESPACE_PREFIX, "");
        var settings = new TreeMap<>(properties);
        // Only Iceberg's own S3 client takes the credentials that a catalog vends for a table.
        boolean asksForCredentials =
                properties.keySet().stream().anyMatch("header.X-Iceberg-Access-Delegation"::equalsIgnoreCase);
        settings.putIfAbsent(
                CatalogProperties.FILE_IO_IMPL,
                asksForCredentials ? "org.apache.iceberg.aws.s3.S3FileIO" : HadoopFileIO.class.getName());
        if (asksForCredentials || "glue".equalsIgnoreCase(properties.get("type"))) {
            AwsClientSettings.from(hadoop, asksForCredentials).forEach(settings::putIfAbsent);
        }
        if (properties.getOrDefault("type", "").matches("(?i)jdbc|hive|glue")) {
            settings.putIfAbsent(CatalogProperties.WAREHOUSE_LOCATION, warehouse);
        }
        if ("jdbc".equalsIgnoreCase(properties.get("type"))) {
            Optional.ofNullable(properties.get("driver")).ifPresent(this::registerDriver);
            Databases.timeouts(settings.getOrDefault(CatalogProperties.URI, ""))
                    .forEach((key, value) -> settings.putIfAbsent("jdbc." + key, value));
        }
        this.catalog = Catalogs.needsNoServer(properties)
                ? null
                : asking(() ->
                        CatalogUtil.buildIcebergCatalog(settings.getOrDefault("name", "medallion"), settings, hadoop));
    }

    // DriverManager by itself does not see a driver from a pipeline's jars.
    private void registerDriver(String name) {
        try {
            DriverRegistry.register(name);
        }
        // Spark's method does not declare its ClassNotFoundException.
        catch (Exception e) {
            throw TableFailure.definition(
                    field + ".driver: there is no JDBC driver " + name + "; correct it, or list its jar in jars");
        }
    }

    /** A table of the lake at this root. */
    public StoredTable inLake(Path root, Path folder) {
        TableIdentifier name = name(root, folder);
        Optional<IcebergSnapshotTable> found = load(folder, name);
        String home = found.map(table -> table.metadata().properties().get(IcebergMetadata.FOLDER))
                .orElse(folder.toString());
        if (!home.equals(folder.toString())) {
            throw TableFailure.definition("the Iceberg table " + name + " was made at " + home
                    + " and its files have absolute paths; use that lake.path"
                    + (catalog == null
                            ? ""
                            : ", or set lake.catalog." + NAMESPACE_PREFIX + " to keep two lakes apart"));
        }
        return found.<StoredTable>map(table -> table)
                .orElseGet(() -> new NewTable(spark, folder, schema -> builder(folder, name, schema)));
    }

    private TableIdentifier name(Path root, Path folder) {
        List<String> parts = List.of(folder.toUri()
                .getPath()
                .substring(root.toUri().getPath().length())
                .replaceFirst("^/", "")
                .split("/"));
        if (parts.get(0).equals(LakePaths.STATE_FOLDER)) {
            return TableIdentifier.of(
                    namespacePrefix + STATE_NAMESPACE, String.join("_", parts.subList(1, parts.size())));
        }
        // Format 1 kept auxiliary tables at <layer>/<table>/_medallion/<kind>; no table's name starts with an
        // underscore.
        return TableIdentifier.of(
                namespacePrefix + parts.get(0),
                parts.size() == 2 ? parts.get(1) : "_" + parts.get(1) + "_" + parts.get(3));
    }

    /** Takes in a table whose files were copied to the folder. */
    void register(Path root, Path folder, Path metadata) {
        TableIdentifier name = name(root, folder);
        requireNamespace(name);
        Table table =
                catalog == null ? folders.load(folder.toString()) : catalog.registerTable(name, metadata.toString());
        table.updateProperties().set(IcebergMetadata.FOLDER, folder.toString()).commit();
    }

    void unregister(Path root, Path folder) {
        if (catalog != null) {
            catalog.dropTable(name(root, folder), false);
        }
    }

    /** Another program's table: at the folder if there is no catalog, and else under the dotted name. */
    public Optional<StoredTable> external(Path folder, String name) {
        return load(folder, TableIdentifier.parse(catalog == null ? "table" : name))
                .map(table -> {
                    if (table.metadata().formatVersion() < 2) {
                        throw TableFailure.input(
                                name + " has format-version 1, which does not number its snapshots; upgrade it to 2");
                    }
                    return table;
                });
    }

    private Optional<IcebergSnapshotTable> load(Path folder, TableIdentifier name) {
        return asking(() -> {
            try {
                Table table = catalog == null ? folders.load(folder.toString()) : catalog.loadTable(name);
                return Optional.of(IcebergSnapshotTable.current(spark, ((HasTableOperations) table).operations()));
            } catch (NoSuchTableException e) {
                return Optional.empty();
            }
        });
    }

    private Catalog.TableBuilder builder(Path folder, TableIdentifier name, Schema schema) {
        if (catalog == null) {
            return folders.buildTable(folder.toString(), schema);
        }
        requireNamespace(name);
        return catalog.buildTable(name, schema).withLocation(folder.toString());
    }

    private synchronized void requireNamespace(TableIdentifier name) {
        if (catalog instanceof SupportsNamespaces namespaces && !namespaces.namespaceExists(name.namespace())) {
            namespaces.createNamespace(name.namespace());
        }
    }

    private <T> T asking(Supplier<T> question) {
        try {
            return question.get();
        } catch (NotAuthorizedException | ForbiddenException e) {
            throw denied(e);
        } catch (IllegalArgumentException | UnsupportedOperationException e) {
            throw new TableFailure(
                    Reason.INVALID_DEFINITION,
                    field + ": " + Failures.explain(e).message() + "; correct the catalog's properties",
                    e);
        } catch (RuntimeException e) {
            // Iceberg knows a refusal only in the catalog's own form, and a gateway before it has another.
            if (e instanceof RESTException && String.valueOf(e.getMessage()).matches("(?s).*\\(code: 40[13],.*")) {
                throw denied(e);
            }
            // Hive's client keeps only the text of the cause, with its stack trace.
            if (Throwables.getCausalChain(e).toString().contains("TTransportException")) {
                throw new TableFailure(
                        Reason.UNREACHABLE,
                        "the metastore in " + field + " does not answer; check that it runs, and its uri",
                        e);
            }
            throw Databases.explained(e, "the catalog in " + field).orElseThrow(() -> e);
        }
    }

    @Override
    public void close() {
        if (catalog instanceof Closeable connections) {
            try {
                connections.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private TableFailure denied(RuntimeException cause) {
        return new TableFailure(
                Reason.ACCESS_DENIED, "the catalog in " + field + " denies access; correct its credentials", cause);
    }
}
