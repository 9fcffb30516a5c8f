package dev.medallion.engine.refresh.execute;

import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.refresh.decide.CostRule;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.incremental.KeyedQuery;
import dev.medallion.engine.spark.incremental.NetChange;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ComputedRows;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.transform.JoinTerm;
import dev.medallion.engine.transform.TableTransform;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The keys of a query's result that its inputs' changes touch. */
record TouchedKeys(ChangedInputs changed, KeyedQuery query, KeySet keys) {
    static TouchedKeys of(ChangedInputs changed, KeyedQuery query) {
        RebuildInstead.ifPresent(changed.names().stream()
                .flatMap(input -> query.obstacle(input, changed.now()::rows).stream())
                .findFirst()
                .map(obstacle -> changed.description() + ", and this change cannot be added to the stored totals"));
        return new TouchedKeys(
                changed,
                query,
                new KeySet(changed.emptyPartitionValues().withAlike(query.touchedKeys(changed.versions()))));
    }

    String reason() {
        return "%s; replaced the rows of %s of %s"
                .formatted(changed.description(), Plural.of(keys.count(), "value"), String.join(", ", query.keys()));
    }

    /** Stops the increment if it would compute too much of the table. A few keys can have most of the rows. */
    void requireFew(CostRule cost, long stored) {
        RebuildInstead.ifPresent(cost.tooManyKeys(keys.count(), stored));
        if (cost.isForced() || query.hasUniqueKey()) {
            return;
        }
        String largest = changed.largest();
        query.narrow(largest, changed.now().rows(largest), keys)
                .ifPresent(rows ->
                        RebuildInstead.ifPresent(cost.tooLargeKeys(largest, rows.count(), changed.count(largest))));
    }

    /** The present rows that bear on these keys, of each input that the keys narrow. */
    Map<String, Scan> narrowNow() {
        String first = changed.names().iterator().next();
        return narrow(query.asUniqueKeyOf(first, keys)
                .filter(any -> changed.names().size() == 1
                        && changed.emptyPartitionValues().columns(keys.rows()).isEmpty())
                .map(own -> changed.inputs().narrowed(changed.now(), first, changed.inFilesWith(first, own)))
                .orElse(changed.now()));
    }

    // Held in the cache, so that the planner knows how few they are, and a query that reads them twice scans once.
    private Map<String, Scan> narrow(SqlScope scope) {
        var narrowed = new TreeMap<String, Scan>();
        scope.tables()
                .forEach((input, whole) -> query.narrow(input, whole, keys).ifPresent(rows -> {
                    List<String> used = query.usedColumns(input);
                    CheckpointedRows.Counted held = changed.cache()
                            .checkpointAsTable(rows.select(Columns.columns(Stream.of(whole.columns())
                                    .filter(name -> used.contains(name) || name.equals(Columns.SOURCE_FILE))
                                    .toList())));
                    narrowed.put(input, new ComputedRows(Schemas.conform(held.rows(), whole.schema()), held::count));
                }));
        return narrowed;
    }

    /** The scope's inputs, narrowed to these keys. */
    JoinTerm in(SqlScope scope) {
        return in(scope, narrow(scope));
    }

    JoinTerm in(SqlScope scope, Map<String, Scan> narrowed) {
        SqlScope result = scope;
        for (Map.Entry<String, Scan> input : narrowed.entrySet()) {
            result = changed.inputs().narrowed(result, input.getKey(), input.getValue());
        }
        return JoinTerm.ofKeys(result, keys);
    }

    /** The inputs as the table last read them. */
    SqlScope before() {
        if (!query.isRepeatable()) {
            throw new RebuildInstead(
                    changed.description() + ", and the rows that its rules judged cannot be computed again exactly");
        }
        return changed.before();
    }

    /** These changed rows of the first input, if some can be rejected before the steps. */
    Optional<Dataset<Row>> markedBeforeSteps(TableTransform transform, Function<NetChange, Dataset<Row>> which) {
        return transform
                .inputName()
                .filter(input -> changed.names().contains(input)
                        && transform.markedBeforeSteps(changed.now()).isPresent())
                .flatMap(input -> transform.markedBeforeSteps(changed.with(input, which)));
    }
}
