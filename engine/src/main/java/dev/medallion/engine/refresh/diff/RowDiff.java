package dev.medallion.engine.refresh.diff;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.RowDifference;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** Two tables' rows, compared as multisets in the columns that both have, without the ingestion columns. */
final class RowDiff {
    private static final int SAMPLES = 3;
    private static final int MAX_VALUE_LENGTH = 60;

    private final Dataset<Row> before;
    private final Dataset<Row> after;
    private final List<String> shared;
    private final Dataset<Row> removed;
    private final Dataset<Row> added;

    RowDiff(Dataset<Row> before, Dataset<Row> after, CheckpointedRows cache) {
        this.before = before;
        this.after = after;
        shared = Columns.content(after).stream()
                .filter(name -> Columns.lookUp(before, name).isPresent())
                .toList();
        Dataset<Row> old =
                before.select(Columns.columns(Columns.find(before, shared))).toDF(shared.toArray(String[]::new));
        Dataset<Row> now = after.select(Columns.columns(shared));
        // In a type that holds both sides' values, so that a narrower type shows what it cut off.
        StructType both = Schemas.widen(now.schema(), old.schema());
        RowDifference difference = RowDifference.onAllColumns(Schemas.conform(old, both), Schemas.conform(now, both));
        removed = cache.checkpoint(difference.removed());
        added = cache.checkpoint(difference.added());
    }

    TableDiff.Rows summary(List<String> declaredKeys) {
        List<String> keys = identifying(declaredKeys);
        Dataset<Row> paired = keys.isEmpty()
                ? null
                : Frames.matching(removed.select(Columns.columns(keys)), added.select(Columns.columns(keys)));
        long changed = paired == null ? 0 : paired.count();
        var samples = new ArrayList<TableDiff.Sample>();
        if (paired != null && changed > 0) {
            Dataset<Row> some = ordered(paired).limit(SAMPLES);
            List<TableDiff.Sample> olds = samples(Frames.matching(removed, some), keys, false);
            List<TableDiff.Sample> news = samples(Frames.matching(added, some), keys, true);
            IntStream.range(0, olds.size()).forEach(i -> samples.addAll(List.of(olds.get(i), news.get(i))));
        }
        samples.addAll(samples(paired == null ? removed : Frames.notMatching(removed, paired), shared, false));
        samples.addAll(samples(paired == null ? added : Frames.notMatching(added, paired), shared, true));
        return new TableDiff.Rows(
                before.count(),
                after.count(),
                added.count() - changed,
                removed.count() - changed,
                changed,
                keys,
                changed == 0 ? Map.of() : changedValues(keys),
                shared,
                samples);
    }

    /** The keys, if both sides have them and they pair each row with at most one. */
    private List<String> identifying(List<String> declared) {
        List<String> keys = declared.stream()
                .flatMap(name -> Columns.lookUp(added, name).stream())
                .toList();
        boolean identifies = !keys.isEmpty()
                && keys.size() == declared.size()
                && Stream.of(removed, added)
                        .allMatch(rows ->
                                Frames.firstOfEach(rows, keys, List.of(lit(0))).count() == rows.count());
        return identifies ? keys : List.of();
    }

    private Map<String, Long> changedValues(List<String> keys) {
        List<String> others =
                shared.stream().filter(name -> !keys.contains(name)).toList();
        Stream<Column> olds = IntStream.range(0, others.size())
                .mapToObj(i -> Frames.comparable(removed, others.get(i)).as(Columns.INTERNAL + i));
        Dataset<Row> pairs = Frames.joinOnKeys(
                added,
                List.of(Columns.columns(keys)),
                removed.select(
                        Stream.concat(keys.stream().map(Columns::column), olds).toArray(Column[]::new)),
                "inner");
        Row counts = pairs.select(IntStream.range(0, others.size())
                        .mapToObj(i -> functions.count_if(
                                not(Frames.comparable(added, others.get(i)).eqNullSafe(col(Columns.INTERNAL + i)))))
                        .toArray(Column[]::new))
                .first();
        var found = new LinkedHashMap<String, Long>();
        IntStream.range(0, others.size())
                .filter(i -> counts.getLong(i) > 0)
                .forEach(i -> found.put(others.get(i), counts.getLong(i)));
        return found;
    }

    private static Dataset<Row> ordered(Dataset<Row> rows) {
        return ordered(rows, List.of(rows.columns()));
    }

    private static Dataset<Row> ordered(Dataset<Row> rows, List<String> by) {
        return by.isEmpty()
                ? rows
                : rows.orderBy(
                        by.stream().map(name -> Frames.comparable(rows, name)).toArray(Column[]::new));
    }

    private List<TableDiff.Sample> samples(Dataset<Row> rows, List<String> orderBy, boolean isAdded) {
        Column[] text = shared.stream()
                .map(name -> coalesce(Columns.column(name).cast("string"), lit("NULL")))
                .toArray(Column[]::new);
        return ordered(rows, orderBy).select(text).takeAsList(SAMPLES).stream()
                .map(row -> new TableDiff.Sample(
                        isAdded,
                        IntStream.range(0, row.size())
                                .mapToObj(i -> StringUtils.abbreviate(row.getString(i), MAX_VALUE_LENGTH))
                                .toList()))
                .toList();
    }
}
