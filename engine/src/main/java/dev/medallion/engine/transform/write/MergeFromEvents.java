package dev.medallion.engine.transform.write;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.medallion.api.table.Write;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * A merge whose row is not one whole event, since columns are omitted or nulls ignored. With a sequence, the events
 * that still bear on each row are kept beside the table: its latest, its latest delete, and the latest with a value for each column.
 */
final class MergeFromEvents {
    private static final String RANK = Columns.INTERNAL + "position";
    private static final String LAST_DELETE = Columns.INTERNAL + "last_delete";
    private static final String COUNTS = Columns.INTERNAL + "counts";

    private MergeFromEvents() {}

    static WriteResult apply(Batch batch, Write write) {
        List<String> keys = WriteModes.keys(batch.rows(), write);
        List<String> sequence = WriteModes.sequenceBy(batch.rows(), write);
        var touched = new KeySet(batch.rows().select(Columns.columns(keys)));
        Dataset<Row> all = sequence.isEmpty() ? afterStoredRows(batch, touched) : withKeptEvents(batch, touched);
        Dataset<Row> kept = batch.cache()
                .checkpoint(stillBearing(batch.shuffled(all, keys), keys, latestFirst(all, sequence), write));

        // A late or repeated event leaves its key alone, so that readers have nothing to redo.
        var changed = new KeySet(kept.filter(col(MergeWinners.IS_NEW))
                .select(Columns.columns(keys))
                .distinct());
        Dataset<Row> events = Frames.matching(/* rows= */ kept, /* keys= */ changed.rows());
        Change table = batch.replace(changed, Optional.empty(), merged(events, keys, write));
        return sequence.isEmpty()
                ? WriteResult.of(table)
                : new WriteResult(
                        table,
                        Optional.of(batch.replace(changed, Optional.empty(), events.drop(RANK, MergeWinners.IS_NEW))));
    }

    private static Dataset<Row> withKeptEvents(Batch batch, KeySet touched) {
        Dataset<Row> arriving = batch.rows().withColumn(MergeWinners.IS_NEW, lit(true));
        return batch.events()
                .map(earlier -> Frames.union(
                        arriving, touched.matching(earlier.rows()).withColumn(MergeWinners.IS_NEW, lit(false))))
                .orElse(arriving);
    }

    // A stored row has no arrival, and so is earlier than any event.
    private static Dataset<Row> afterStoredRows(Batch batch, KeySet touched) {
        Dataset<Row> arriving =
                ProvenanceColumn.ARRIVAL.reveal(batch.rows()).withColumn(MergeWinners.IS_NEW, lit(true));
        return batch.table()
                .map(table -> Frames.union(arriving, MergeWinners.earlier(touched.matching(table.rows()), false)))
                .orElse(arriving);
    }

    private static Column[] latestFirst(Dataset<Row> events, List<String> sequence) {
        Stream<Column> first = sequence.isEmpty()
                ? Stream.of(col(MergeWinners.IS_NEW), ProvenanceColumn.ARRIVAL.column())
                : sequence.stream().map(Columns::column);
        return Stream.of(
                        first.map(Column::desc_nulls_last),
                        WriteModes.tieBreak(events).stream(),
                        Stream.of(col(MergeWinners.IS_NEW).asc()))
                .flatMap(part -> part)
                .toArray(Column[]::new);
    }

    private static Dataset<Row> stillBearing(Dataset<Row> events, List<String> keys, Column[] order, Write write) {
        WindowSpec ofKey = ofKey(events, keys);
        Dataset<Row> ranked = ProvenanceColumn.hide(
                events.withColumn(RANK, functions.row_number().over(ofKey.orderBy(order))));
        if (!write.skipsNulls()) {
            return ranked.filter(col(RANK).equalTo(1));
        }
        Dataset<Row> sinceDelete = ranked.withColumn(
                        LAST_DELETE,
                        functions.min(when(col(WriteModes.DELETES), col(RANK))).over(ofKey))
                .filter(col(LAST_DELETE).isNull().or(col(RANK).leq(col(LAST_DELETE))));
        Column isNeeded = Columns.visible(events).stream()
                .map(name -> col(RANK)
                        .eqNullSafe(functions
                                .min(when(Columns.column(name).isNotNull(), col(RANK)))
                                .over(ofKey)))
                .reduce(col(WriteModes.DELETES), Column::or);
        return sinceDelete.withColumn(COUNTS, isNeeded).filter(col(COUNTS)).drop(COUNTS, LAST_DELETE);
    }

    /** Only the earliest of a key's events can be a delete. */
    private static Dataset<Row> merged(Dataset<Row> events, List<String> keys, Write write) {
        Dataset<Row> live = events.filter(not(col(WriteModes.DELETES)));
        List<String> names = Columns.visible(events);
        if (!write.skipsNulls()) {
            return live.select(Columns.columns(names));
        }
        WindowSpec whole =
                ofKey(events, keys).orderBy(RANK).rowsBetween(Window.unboundedPreceding(), Window.unboundedFollowing());
        Stream<Column> values = names.stream()
                .map(name -> keys.contains(name)
                        ? Columns.column(name)
                        : functions
                                .first(Columns.column(name), true)
                                .over(whole)
                                .as(name, events.schema().apply(name).metadata()));
        return live.select(Stream.concat(values, Stream.of(col(RANK))).toArray(Column[]::new))
                .filter(col(RANK).equalTo(1))
                .drop(RANK);
    }

    private static WindowSpec ofKey(Dataset<Row> events, List<String> keys) {
        return Window.partitionBy(
                keys.stream().map(key -> Frames.comparable(events, key)).toArray(Column[]::new));
    }
}
