package dev.medallion.engine.transform.write;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.transform.quality.DeleteEvents;
import dev.medallion.engine.transform.quality.ViolationColumns;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Chooses the write mode, and prepares rows for it. */
public final class WriteModes {
    static final String DELETES = Columns.INTERNAL + "deletes";

    private WriteModes() {}

    /** The rules by which the mode itself quarantines rows. */
    public static List<ViolationColumns.Rule> rules(Dataset<Row> rows, Write write) {
        var rules = new ArrayList<ViolationColumns.Rule>();
        if (!write.keys().isEmpty()) {
            rules.add(new ViolationColumns.Rule(
                    "null_key", Frames.anyNull(keys(rows, write)), Expectation.Action.QUARANTINE));
        }
        // A first snapshot has nothing to compare, and would pass with a wrong name.
        Failures.inField("write.track", () -> Columns.find(rows, write.track()));
        List<String> sequence = sequenceBy(rows, write);
        if (write.mode() == Write.Mode.SCD2 && !sequence.isEmpty()) {
            rules.add(new ViolationColumns.Rule(
                    "null_sequence", Frames.anyNull(sequence.subList(0, 1)), Expectation.Action.QUARANTINE));
        }
        return rules;
    }

    public static boolean needsArrival(Write write) {
        return write.mode() == Write.Mode.MERGE && write.sequenceBy().isEmpty();
    }

    /** Adds to a keyed mode's rows whether each is a delete. */
    public static Dataset<Row> markDeletes(Dataset<Row> rows, Write write, SqlScope scope) {
        if (write.keys().isEmpty() || write.comparesSnapshots()) {
            return rows;
        }
        return rows.withColumn(
                DELETES,
                deleteEvents(rows, write, scope).map(DeleteEvents::condition).orElse(lit(false)));
    }

    public static Optional<DeleteEvents> deleteEvents(Dataset<Row> rows, Write write, SqlScope scope) {
        return Optional.ofNullable(write.deleteWhen()).map(text -> {
            Column condition = Failures.inField("write.deleteWhen", () -> {
                Column parsed = coalesce(scope.nameOrExpression(rows, text), lit(false));
                // Analysed here, so that a fault is blamed on this field and not on a rule.
                rows.withColumn(DELETES, parsed).schema();
                return parsed;
            });
            return new DeleteEvents(
                    condition,
                    Stream.concat(keys(rows, write).stream(), sequenceBy(rows, write).stream())
                            .toList());
        });
    }

    public static WriteResult apply(Batch batch, Write write) {
        WriteResult result = byMode(batch, write);
        Change change = result.table();
        return write.omit().isEmpty()
                ? result
                : new WriteResult(
                        new Change(
                                change.rows().drop(omitted(batch.rows(), write).toArray(String[]::new)),
                                change.removal()),
                        result.events());
    }

    static List<String> omitted(Dataset<Row> rows, Write write) {
        return Failures.inField("write.omit", () -> Columns.find(rows, write.omit()));
    }

    private static WriteResult byMode(Batch batch, Write write) {
        Write.Mode mode = Objects.requireNonNullElse(write.mode(), Write.Mode.APPEND);
        return switch (mode) {
            case APPEND, VIEW -> WriteResult.of(batch.add(batch.rows()));
            case REPLACE_PARTITIONS ->
                WriteResult.of(batch.table()
                        .map(table -> inPlaceOfPartitions(batch.rows(), table, write))
                        .orElseGet(() -> Change.overwrite(batch.rows())));
            case MERGE ->
                write.mergesFromEvents() || write.skipsNulls()
                        ? MergeFromEvents.apply(batch, write)
                        : Merge.apply(batch, write);
            case SCD2 ->
                write.comparesSnapshots()
                        ? WriteResult.of(Scd2FromSnapshots.apply(batch, write))
                        : Scd2FromChanges.apply(batch, write);
        };
    }

    private static Change inPlaceOfPartitions(Dataset<Row> rows, StoredTable table, Write write) {
        List<Column> values =
                Failures.inField("write.partitionBy", () -> table.partitionValues(rows, write.partitionBy()));
        return new Change(
                rows,
                new Change.Matching(rows.select(values.toArray(Column[]::new)).distinct(), values));
    }

    static List<String> keys(Dataset<Row> rows, Write write) {
        return Failures.inField("write.keys", () -> Columns.find(rows, write.keys()));
    }

    public static List<String> sequenceBy(Dataset<Row> rows, Write write) {
        return Failures.inField("write.sequenceBy", () -> Columns.find(rows, write.sequenceBy()));
    }

    /** Settles a tie between events of one key and sequence, the same way whatever the batching. */
    static List<Column> tieBreak(Dataset<Row> events) {
        var order = new ArrayList<>(List.of(col(DELETES).desc()));
        order.addAll(Frames.byValues(events));
        return order;
    }
}
