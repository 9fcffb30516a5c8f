package dev.medallion.engine.build;

import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredSchemas;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.schema.Schemas;
import dev.medallion.engine.scope.Digest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A table as it would be after a run. It takes changes without writing them, and keeps only their columns and their kind. */
record Foreseen(StoredTable base, @Nullable Outlook outlook, Consumer<Foreseen> onCommit) implements StoredTable {
    /** @param rewritten how rows would go, if any would */
    record Outlook(Dataset<Row> rows, @Nullable String rewritten) {}

    @Override
    public boolean exists() {
        return outlook != null || base.exists();
    }

    @Override
    public Mark mark() {
        return base.mark();
    }

    @Override
    public long ownVersion() {
        return base.ownVersion();
    }

    @Override
    public Optional<String> note() {
        return base.note();
    }

    @Override
    public Dataset<Row> rows() {
        return outlook == null ? base.rows() : outlook.rows();
    }

    @Override
    public Dataset<Row> rowsWithOrigin(List<Origin> wanted) {
        return Origin.attach(rows(), wanted, lit(0), lit(0));
    }

    @Override
    public long count() {
        return base.count();
    }

    @Override
    public long bytes() {
        return base.bytes();
    }

    @Override
    public long fileCount() {
        return base.fileCount();
    }

    @Override
    public Growth since(Mark earlier) {
        Growth soFar = base.exists() ? base.since(earlier) : new Growth.Rewritten("is built anew");
        if (outlook == null || soFar instanceof Growth.Rewritten) {
            return outlook == null ? base.since(earlier) : soFar;
        }
        return outlook.rewritten() != null
                ? new Growth.Rewritten(outlook.rewritten())
                : new Growth.Appended(
                        this, !Digest.of(outlook.rows().schema().sql()).equals(earlier.columns()));
    }

    @Override
    public Optional<StoredTable> at(long version) {
        return base.at(version).map(earlier -> new Foreseen(earlier, null, onCommit));
    }

    @Override
    public Optional<StoredTable> restore(long version) {
        return at(version);
    }

    @Override
    public List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy) {
        return base.partitionValues(rows, partitionBy);
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        boolean overwrites = !exists() || change.removal() instanceof Change.Everything;
        StructType arriving = StoredSchemas.storable(change.rows().schema());
        StructType columns = overwrites ? arriving : StoredSchemas.evolve(rows().schema(), arriving);
        Dataset<Row> added = Schemas.conform(change.rows(), columns);
        Failures.inField("write.partitionBy", () -> partitionValues(added, layout.partitionBy()));
        Failures.inField("write.clusterBy", () -> Names.find(added, layout.clusterBy()));
        String rewritten = overwrites
                ? "is rebuilt"
                : change.removal() instanceof Change.Matching ? "may have rows replaced" : null;
        var next = new Foreseen(
                base,
                new Outlook(
                        overwrites ? added : Schemas.conform(rows(), columns).union(added), rewritten),
                onCommit);
        return new Staged() {
            @Override
            public long rowsAdded() {
                return 0;
            }

            @Override
            public StoredTable commit(String note) {
                onCommit.accept(next);
                return next;
            }
        };
    }

    @Override
    public void compact() {}

    @Override
    public void vacuum(Duration retain) {}
}
