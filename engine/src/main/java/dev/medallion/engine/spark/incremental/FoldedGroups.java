package dev.medallion.engine.spark.incremental;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.least;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.negate;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.when;

import com.google.common.collect.ObjectArrays;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.KeySet;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The groups that a change touches, with their new values. */
public final class FoldedGroups {
    private static final String ORIGIN = "origin";
    private static final String DOUBTFUL = "doubtful";
    private static final String EMPTY = "empty";
    private static final int STORED = 0;
    private static final int GAINED = 1;
    private static final int LOST = 2;

    private final List<String> names;
    private final List<FoldKind> kinds;
    private final List<Integer> keys;
    private final Dataset<Row> groups;

    /** Columns go by position, as c0, c1 and so on. The partial aggregates have one more, which counts their rows. */
    FoldedGroups(
            List<String> names,
            List<FoldKind> kinds,
            Dataset<Row> stored,
            Dataset<Row> gained,
            Dataset<Row> lost,
            UnaryOperator<Dataset<Row>> checkpoint) {
        this.names = names;
        this.kinds = kinds;
        keys = IntStream.range(0, kinds.size())
                .filter(i -> kinds.get(i) == FoldKind.KEY)
                .boxed()
                .toList();
        Column[] by = keys.stream().map(FoldedGroups::at).toArray(Column[]::new);
        Dataset<Row> change =
                checkpoint.apply(gained.withColumn(ORIGIN, lit(GAINED)).union(lost.withColumn(ORIGIN, lit(LOST))));
        Dataset<Row> old = stored.select(Columns.columns(names))
                .withColumn(Columns.INTERNAL + "rows", lit(null))
                .toDF(gained.columns());
        Dataset<Row> all = change.union(
                (keys.isEmpty() ? old : new KeySet(change.select(by)).matching(old)).withColumn(ORIGIN, lit(STORED)));
        Column[] values = IntStream.range(0, kinds.size())
                .filter(i -> !keys.contains(i))
                .mapToObj(i ->
                        value(i).cast(gained.schema().fields()[i].dataType()).as("c" + i))
                .toArray(Column[]::new);
        groups = checkpoint.apply(
                all.groupBy(by).agg(doubtful().as(DOUBTFUL), ObjectArrays.concat(empty().as(EMPTY), values)));
    }

    private static Column at(int position) {
        return col("c" + position);
    }

    private static Column part(int origin, int position) {
        return max(when(col(ORIGIN).equalTo(origin), at(position)));
    }

    // A sum over rows keeps a decimal's scale, which an addition at precision 38 would cut.
    private Column value(int position) {
        return switch (kinds.get(position)) {
            case ROWS, COUNT, DISTINCT_COUNT, SUM ->
                sum(when(col(ORIGIN).equalTo(LOST), negate(at(position))).otherwise(at(position)));
            case MIN -> least(part(STORED, position), part(GAINED, position));
            case MAX -> greatest(part(STORED, position), part(GAINED, position));
            case KEY -> at(position);
        };
    }

    // An aggregate without keys keeps its one row.
    private Column empty() {
        return keys.isEmpty() || !kinds.contains(FoldKind.ROWS)
                ? lit(false)
                : value(kinds.indexOf(FoldKind.ROWS)).equalTo(0);
    }

    private Column doubtful() {
        Column any = lit(false);
        Column isThere = lit(keys.isEmpty() || kinds.contains(FoldKind.ROWS))
                .or(part(GAINED, kinds.size()).isNotNull());
        for (int i = 0; i < kinds.size(); i++) {
            FoldKind kind = kinds.get(i);
            Column gained = part(GAINED, i);
            Column lost = part(LOST, i);
            if (kind == FoldKind.COUNT || kind == FoldKind.DISTINCT_COUNT || kind == FoldKind.SUM) {
                isThere = isThere.or(holds(value(i).notEqual(0)));
            }
            any = any.or(
                    switch (kind) {
                        // With its last value gone, a sum is null and not zero.
                        case SUM -> lost.isNotNull().and(gained.isNull()).and(holds(value(i).equalTo(0)));
                        case MIN -> holds(lost.leq(part(STORED, i))).and(not(holds(gained.leq(lost))));
                        case MAX -> holds(lost.geq(part(STORED, i))).and(not(holds(gained.geq(lost))));
                        case KEY, ROWS, COUNT, DISTINCT_COUNT -> lit(false);
                    });
        }
        return any.or(not(isThere)).and(not(empty()));
    }

    private static Column holds(Column condition) {
        return coalesce(condition, lit(false));
    }

    /** Whether a group lost its extreme, or may have lost its last row or value. Only its other rows can tell. */
    public boolean anyIsDoubtful() {
        return !groups.filter(col(DOUBTFUL)).isEmpty();
    }

    /** Also of the groups that are gone. */
    public Dataset<Row> keys() {
        return named(groups, keys.stream());
    }

    public Dataset<Row> rows() {
        return named(
                groups.filter(not(col(EMPTY))), IntStream.range(0, names.size()).boxed());
    }

    private Dataset<Row> named(Dataset<Row> rows, Stream<Integer> positions) {
        return rows.select(positions.map(i -> at(i).as(names.get(i))).toArray(Column[]::new));
    }
}
