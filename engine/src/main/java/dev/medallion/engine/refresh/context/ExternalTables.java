package dev.medallion.engine.refresh.context;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.delta.DeltaSnapshotTable;
import dev.medallion.engine.storage.iceberg.IcebergCatalog;
import java.io.IOException;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Opens the tables of {@code spec.external}. Each is opened once, so that all its readers in a run see one version. */
public final class ExternalTables implements AutoCloseable {
    private final Map<String, IcebergCatalog> catalogs;
    private final Map<String, StoredTable> opened = new ConcurrentHashMap<>();

    public ExternalTables() {
        this(new ConcurrentHashMap<>());
    }

    private ExternalTables(Map<String, IcebergCatalog> catalogs) {
        this.catalogs = catalogs;
    }

    /** For the next run or batch: later versions, over the same connections. */
    public ExternalTables reopened() {
        return new ExternalTables(catalogs);
    }

    StoredTable get(RunContext run, ExternalTable table) {
        return opened.computeIfAbsent(table.name(), any -> open(run, table));
    }

    private StoredTable open(RunContext run, ExternalTable table) {
        String field = "spec.external[" + run.request().spec().external().indexOf(table) + "]";
        String where = run.values().fill(requireNonNullElse(table.table(), String.valueOf(table.path())));
        Path folder = run.lake().root();
        if (table.path() != null) {
            folder = run.values().path(table.path());
            run.buckets().require(folder, field + ".path");
            requireForeign(run, folder, field);
        }
        Optional<StoredTable> found = table.format() == LakeSpec.Format.DELTA
                ? Optional.<StoredTable>of(DeltaSnapshotTable.latest(run.spark(), folder))
                        .filter(StoredTable::exists)
                : catalogs.computeIfAbsent(
                                table.name(),
                                any -> new IcebergCatalog(
                                        run.spark(),
                                        run.lake().hadoop(),
                                        run.values().fill(table.options()),
                                        run.lake().root().toString(),
                                        field + ".options"))
                        .external(folder, where);
        Path looked = folder;
        return found.orElseThrow(() -> TableFailure.input(table.fullName() + ": there is no "
                + table.format().name().toLowerCase(Locale.ROOT) + " table at " + where + "; "
                + otherKind(run, table, looked).orElse("correct " + field + ", or run what writes it first")));
    }

    /** The fix, if the folder has a table that has to be declared another way. */
    private static Optional<String> otherKind(RunContext run, ExternalTable table, Path folder) {
        try {
            FileSystem files = folder.getFileSystem(run.lake().hadoop());
            boolean wantsDelta = table.format() == LakeSpec.Format.DELTA;
            if (table.path() != null && files.exists(new Path(folder, "metadata"))) {
                return Optional.of(
                        wantsDelta
                                ? "it looks like Iceberg, so set format: iceberg"
                                : "it looks like a catalog's table, so give its name in table and the catalog in options, in place of path");
            }
            return table.path() != null && !wantsDelta && files.exists(new Path(folder, "_delta_log"))
                    ? Optional.of("it looks like Delta, so set format: delta")
                    : Optional.empty();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    // The run would not wait for that table, nor see a cycle through it.
    private static void requireForeign(RunContext run, Path folder, String field) {
        for (TableNode own : run.graph().stored()) {
            URI stored = run.lake().table(own.name()).toUri();
            if (stored.getPath().equals(folder.toUri().getPath())
                    && Objects.equals(stored.getAuthority(), folder.toUri().getAuthority())) {
                throw TableFailure.definition(field + ".path is this pipeline's own " + own + "; read it by that name");
            }
        }
    }

    @Override
    public void close() {
        catalogs.values().forEach(IcebergCatalog::close);
    }
}
