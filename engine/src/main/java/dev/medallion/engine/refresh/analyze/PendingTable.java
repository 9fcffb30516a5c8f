package dev.medallion.engine.refresh.analyze;

import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredSchemas;
import dev.medallion.engine.storage.TableVersion;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * A table as it will be after a change that is not written yet. It has the right columns and tells what kind of change
 * that is; no row is taken out of it.
 *
 * @param rewritten how rows go or are written again, if any do
 */
public record PendingTable(ReadableTable base, Dataset<Row> rows, Optional<String> rewritten, boolean columnsChanged)
        implements ReadableTable {
    /** @param how completes a sentence about the table, should the change do more than add rows */
    public static PendingTable after(ReadableTable base, Change change, String how) {
        StructType arriving = StoredSchemas.storable(change.rows().schema());
        if (!base.exists() || change.removal() instanceof Change.Everything) {
            return new PendingTable(base, Schemas.conform(change.rows(), arriving), Optional.of(how), false);
        }
        Dataset<Row> stored = base.rows();
        StructType before = StoredSchemas.storable(stored.schema());
        StructType columns = StoredSchemas.evolve(before, arriving);
        boolean onlyAdds = change.removal() instanceof Change.Nothing && StoredSchemas.onlyAdds(before, columns);
        return new PendingTable(
                base,
                Schemas.conform(stored, columns).union(Schemas.conform(change.rows(), columns)),
                onlyAdds ? Optional.empty() : Optional.of(how),
                !columns.sql().equals(before.sql()));
    }

    @Override
    public ChangesSince since(TableVersion earlier) {
        ChangesSince soFar = base.exists() ? base.since(earlier) : new ChangesSince.Unchanged();
        if (soFar instanceof ChangesSince.Rewritten) {
            return soFar;
        }
        boolean hasOtherColumns =
                columnsChanged || (soFar instanceof ChangesSince.Appended appended && appended.columnsChanged());
        return rewritten
                .<ChangesSince>map(how -> new ChangesSince.Rewritten(how, base.exists() && !hasOtherColumns))
                .orElseGet(() -> new ChangesSince.Appended(this, hasOtherColumns));
    }

    // Only a run can compare the rows, so a plan expects that none is lost.
    @Override
    public Optional<Scan> addedDespiteRewrite(TableVersion earlier, boolean mayLoseRows) {
        return base.exists() && earlier.id().equals(tableVersion().id()) ? Optional.of(this) : Optional.empty();
    }

    @Override
    public boolean exists() {
        return true;
    }

    @Override
    public TableVersion tableVersion() {
        return base.tableVersion();
    }

    @Override
    public Optional<String> commitMetadata() {
        return base.commitMetadata();
    }

    @Override
    public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        return ProvenanceColumn.attach(rows, wanted, lit(0), lit(0));
    }

    @Override
    public long count() {
        return rows.count();
    }

    @Override
    public long bytes() {
        return base.bytes();
    }
}
