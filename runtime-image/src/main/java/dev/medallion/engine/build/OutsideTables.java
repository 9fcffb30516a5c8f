package dev.medallion.engine.build;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.table.Source;
import dev.medallion.api.validation.Catalogs;
import dev.medallion.engine.delta.DeltaVersion;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.iceberg.IcebergCatalog;
import dev.medallion.engine.lake.StoredTable;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/** Opens the tables that other programs write and a source reads. */
final class OutsideTables {
    private OutsideTables() {}

    /** @param location where the table is, for {@code _source_file} and for messages */
    record Found(StoredTable table, String location) {}

    static Found open(Standing reader, Source source) {
        RunContext run = reader.run();
        String template = requireNonNull(source.path());
        Path folder = run.values().path(template);
        Map<String, String> properties = run.values().fill(source.options());
        boolean isInFolder = Catalogs.needsNoServer(properties);
        String location = isInFolder ? folder.toString() : run.values().fill(template);
        if (isInFolder) {
            run.buckets().require(folder, "source.path");
        }
        Optional<StoredTable> table;
        if (source.format() == Source.Format.DELTA) {
            table = Optional.<StoredTable>of(DeltaVersion.latest(run.spark(), folder))
                    .filter(StoredTable::exists);
        } else {
            var catalog = new IcebergCatalog(
                    run.spark(),
                    run.lake().hadoop(),
                    properties,
                    run.lake().root().toString(),
                    "source.options");
            reader.held().onClose(catalog::close);
            table = catalog.outside(folder, location);
        }
        String kind = source.format() == Source.Format.DELTA ? "Delta" : "Iceberg";
        return new Found(
                table.orElseThrow(() ->
                        TableFailure.input("there is no " + kind + " table at " + location + "; correct source.path")),
                location);
    }
}
