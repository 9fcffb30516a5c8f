package dev.medallion.engine.iceberg;

import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.iceberg.Schema;
import org.apache.iceberg.catalog.Catalog;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The place of an Iceberg table that was never written. */
record NewTable(SparkSession spark, Path folder, Function<Schema, Catalog.TableBuilder> builder)
        implements StoredTable {
    @Override
    public boolean exists() {
        return false;
    }

    @Override
    public Mark mark() {
        return new Mark("", -1, "");
    }

    @Override
    public long ownVersion() {
        return -1;
    }

    @Override
    public Optional<String> note() {
        return Optional.empty();
    }

    @Override
    public Dataset<Row> rows() {
        return spark.emptyDataFrame();
    }

    @Override
    public Dataset<Row> rowsWithOrigin(List<Origin> wanted) {
        return Origin.attach(rows(), wanted, lit(0), lit(0));
    }

    @Override
    public long count() {
        return 0;
    }

    @Override
    public long bytes() {
        return 0;
    }

    @Override
    public long fileCount() {
        return 0;
    }

    @Override
    public Growth since(Mark earlier) {
        return earlier.equals(mark()) ? new Growth.Unchanged() : new Growth.Rewritten("was deleted and made anew");
    }

    @Override
    public Optional<StoredTable> at(long version) {
        return Optional.empty();
    }

    @Override
    public List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy) {
        return Partitioning.values(rows, partitionBy);
    }

    @Override
    public Staged stage(Change change, Layout layout) {
        return IcebergWrite.create(this, change.rows(), layout);
    }

    @Override
    public Optional<StoredTable> restore(long version) {
        return Optional.empty();
    }

    @Override
    public void compact() {}

    @Override
    public void vacuum(Duration retain) {}
}
