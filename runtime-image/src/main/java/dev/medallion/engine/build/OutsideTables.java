package dev.medallion.engine.build;

import dev.medallion.api.table.Source;
import dev.medallion.engine.delta.DeltaVersion;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.StoredTable;
import java.util.Objects;

/** Opens the tables that other programs write and a source reads. */
final class OutsideTables {
    private OutsideTables() {}

    /** @param location where the table is, for {@code _source_file} and for messages */
    record Found(StoredTable table, String location) {}

    static Found open(RunContext run, Source source) {
        var folder = run.values().path(Objects.requireNonNull(source.path()));
        StoredTable table = DeltaVersion.latest(run.spark(), folder);
        if (!table.exists()) {
            throw TableFailure.input("there is no Delta table at " + folder + "; correct source.path");
        }
        return new Found(table, folder.toString());
    }
}
