package dev.medallion.engine.write;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Write;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.frame.Frames;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.quality.Verdict;
import dev.medallion.engine.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Chooses the write mode, and prepares rows for it. */
public final class WriteModes {
    static final String DELETES = Names.INTERNAL + "deletes";

    private WriteModes() {}

    /** The rules by which the mode itself quarantines rows. */
    public static List<Verdict.Rule> rules(Dataset<Row> rows, Write write) {
        var rules = new ArrayList<Verdict.Rule>();
        if (!write.keys().isEmpty()) {
            rules.add(new Verdict.Rule("null_key", Frames.anyNull(keys(rows, write)), Expectation.Action.QUARANTINE));
        }
        List<String> sequence = sequenceBy(rows, write);
        if (write.mode() == Write.Mode.SCD2 && !sequence.isEmpty()) {
            rules.add(new Verdict.Rule(
                    "null_sequence", Frames.anyNull(sequence.subList(0, 1)), Expectation.Action.QUARANTINE));
        }
        return rules;
    }

    public static boolean needsArrival(Write write) {
        return write.mode() == Write.Mode.MERGE && write.sequenceBy().isEmpty();
    }

    /** Adds to a keyed mode's rows whether each is a delete. */
    public static Dataset<Row> markDeletes(Dataset<Row> rows, Write write, Scope scope) {
        String condition = write.deleteWhen();
        if (write.keys().isEmpty() || write.comparesSnapshots()) {
            return rows;
        }
        return Failures.inField(
                "write.deleteWhen",
                () -> rows.withColumn(
                        DELETES,
                        condition == null
                                ? lit(false)
                                : coalesce(scope.nameOrExpression(rows, condition), lit(false))));
    }

    public static Outcome apply(Batch batch, Write write) {
        Write.Mode mode = Objects.requireNonNullElse(write.mode(), Write.Mode.APPEND);
        return switch (mode) {
            case APPEND -> Outcome.of(batch.add(batch.rows()));
            case REPLACE_PARTITIONS ->
                Outcome.of(batch.table()
                        .map(table -> inPlaceOfPartitions(batch.rows(), table, write))
                        .orElseGet(() -> Change.overwrite(batch.rows())));
            case MERGE -> Merge.apply(batch, write);
            case SCD2 ->
                write.comparesSnapshots()
                        ? Outcome.of(SnapshotHistory.apply(batch, write))
                        : EventHistory.apply(batch, write);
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
        return Failures.inField("write.keys", () -> Names.find(rows, write.keys()));
    }

    public static List<String> sequenceBy(Dataset<Row> rows, Write write) {
        return Failures.inField("write.sequenceBy", () -> Names.find(rows, write.sequenceBy()));
    }

    /** Settles a tie between events of one key and sequence, the same way whatever the batching. */
    static List<Column> tieBreak(Dataset<Row> events) {
        var order = new ArrayList<>(List.of(col(DELETES).desc()));
        order.addAll(Frames.byValues(events));
        return order;
    }
}
