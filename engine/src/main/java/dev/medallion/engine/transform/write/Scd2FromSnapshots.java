package dev.medallion.engine.transform.write;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lag;
import static org.apache.spark.sql.functions.lead;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.when;

import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.storage.Change;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.types.DataTypes;

/** Compares a snapshot with the table's open versions, at the run's time. */
final class Scd2FromSnapshots {
    private static final String OTHER = Columns.INTERNAL + "other";
    private static final String IS_NEW = Columns.INTERNAL + "is_new";

    private Scd2FromSnapshots() {}

    static Change apply(Batch batch, Write write) {
        Scd2Columns.requireFreeNames(batch.rows());
        List<String> keys = WriteModes.keys(batch.rows(), write);
        Column now = lit(batch.runTime());
        Column open = lit(null).cast(DataTypes.TimestampType);
        Dataset<Row> snapshot = oneRowPerKey(
                batch.rows().drop(WriteModes.omitted(batch.rows(), write).toArray(String[]::new)), keys);
        Dataset<Row> opening = Scd2Columns.select(
                snapshot,
                Columns.visible(snapshot),
                now,
                open,
                Scd2Columns.key(Stream.concat(
                        keys.stream().map(Columns::column),
                        Stream.of(lit(batch.runTime().toString())))));
        if (batch.table().isEmpty()) {
            return Change.overwrite(opening);
        }
        Dataset<Row> stored = batch.table().get().rows();
        requireNotEarlier(stored, batch.runTime());
        // Each key has its open version, its row in the snapshot, or both; OTHER describes the one that a row is not.
        Column isNew = col(IS_NEW);
        Dataset<Row> both = Frames.union(
                opening.withColumn(IS_NEW, lit(true)),
                stored.filter(col(Scd2Columns.IS_CURRENT)).withColumn(IS_NEW, lit(false)));
        List<String> columns = Columns.visible(both).stream()
                .filter(name -> !Scd2Columns.COLUMNS.contains(name))
                .toList();
        Column tracked = Scd2Columns.tracked(both, write);
        Column content = Scd2Columns.together(
                both,
                columns.stream()
                        .filter(name -> !Columns.INGESTION.contains(name))
                        .toList());
        Column self = struct(
                tracked.as("tracked"),
                content.as("content"),
                col(Scd2Columns.VALID_FROM),
                col(Scd2Columns.VERSION_KEY));
        WindowSpec pair = Window.partitionBy(Columns.columns(keys)).orderBy(isNew);
        Column other = col(OTHER);
        Dataset<Row> changed = batch.cache()
                .checkpoint(both.withColumn(
                                OTHER,
                                coalesce(lag(self, 1).over(pair), lead(self, 1).over(pair)))
                        .filter(not(content.eqNullSafe(other.getField("content")))));
        Column continues = tracked.eqNullSafe(other.getField("tracked"));
        Dataset<Row> opened = Scd2Columns.select(
                changed.filter(isNew),
                columns,
                when(continues, other.getField(Scd2Columns.VALID_FROM)).otherwise(now),
                open,
                when(continues, other.getField(Scd2Columns.VERSION_KEY)).otherwise(col(Scd2Columns.VERSION_KEY)));
        // A version that would end at the moment it began never was.
        Dataset<Row> closed = Scd2Columns.select(
                changed.filter(not(isNew)
                        .and(not(continues))
                        .and(col(Scd2Columns.VALID_FROM).lt(now))),
                columns,
                col(Scd2Columns.VALID_FROM),
                now,
                col(Scd2Columns.VERSION_KEY));
        return Change.replace(changed.filter(not(isNew)).select(Scd2Columns.VERSION_KEY), closed.union(opened));
    }

    private static Dataset<Row> oneRowPerKey(Dataset<Row> rows, List<String> keys) {
        Dataset<Row> different = Frames.firstOfEach(rows, Columns.content(rows), Frames.byValues(rows));
        List<Row> twice = different
                .groupBy(Columns.columns(keys))
                .agg(count(lit(1)).as(OTHER))
                .filter(col(OTHER).gt(1))
                .select(to_json(struct(Columns.columns(keys))))
                .takeAsList(1);
        if (!twice.isEmpty()) {
            throw TableFailure.input("the snapshot has different rows for the key "
                    + twice.get(0).getString(0)
                    + "; add a dedupe step, or set write.sequenceBy if the rows are changes");
        }
        return different;
    }

    private static void requireNotEarlier(Dataset<Row> stored, Instant runTime) {
        Column latest = max(coalesce(col(Scd2Columns.VALID_TO), col(Scd2Columns.VALID_FROM)));
        Row found = stored.agg(latest.gt(lit(runTime)), latest.cast("string")).first();
        if (!found.isNullAt(0) && found.getBoolean(0)) {
            throw TableFailure.input("the run's time " + runTime + " is before the history's last change at "
                    + found.getString(1) + "; snapshots only go forward, so leave this table out of the backfill");
        }
    }
}
