package dev.medallion.engine.refresh.execute;

import dev.medallion.api.unit.Plural;
import dev.medallion.engine.refresh.analyze.KeyedAnalysis;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.CostRule;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.incremental.Fold;
import dev.medallion.engine.spark.incremental.FoldedGroups;
import dev.medallion.engine.spark.incremental.KeyedQuery;
import dev.medallion.engine.spark.incremental.NetChange;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.Scan;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** How a table follows its inputs' changed rows. */
sealed interface KeyedIncrement {
    String reason();

    /** What was taken of the inputs that were not read whole. */
    Map<String, Scan> read();

    /** The new rows of an aggregate's touched groups, which are found without reading their other input rows. */
    record Folded(Change change, Map<String, Scan> read, String reason) implements KeyedIncrement {}

    record Recomputed(TouchedKeys touched, Map<String, Scan> read) implements KeyedIncrement {
        @Override
        public String reason() {
            return touched.reason();
        }
    }

    static KeyedIncrement of(TableAnalysis analysis) {
        TableContext table = analysis.table();
        SqlScope whole = analysis.scope();
        KeyedQuery query = KeyedAnalysis.query(table, analysis.inputs(), whole);
        Optional<Fold> totals = KeyedAnalysis.fold(table, whole);
        var changed = new ChangedInputs(analysis, whole, query, totals);
        return totals.flatMap(fold -> folded(table, fold, changed, query)).orElseGet(() -> {
            TouchedKeys touched = TouchedKeys.of(changed, query);
            touched.requireFew(new CostRule(table.spec()), table.stored().count());
            return new Recomputed(touched, touched.narrowNow());
        });
    }

    private static Optional<KeyedIncrement> folded(
            TableContext table, Fold fold, ChangedInputs changed, KeyedQuery query) {
        String first = changed.names().iterator().next();
        Dataset<Row> gained;
        Dataset<Row> lost;
        if (changed.names().size() == 1 && fold.isLinearIn(first)) {
            gained = fold.input(changed.with(first, NetChange::added)::rows);
            lost = fold.input(changed.with(first, NetChange::removed)::rows);
        } else if (changed.names().stream()
                .anyMatch(input -> query.obstacle(input, changed.now()::rows).isPresent())) {
            TouchedKeys touched = TouchedKeys.of(changed, KeyedAnalysis.below(fold, changed.now()));
            gained =
                    touched.keys().matching(fold.input(touched.in(changed.now()).scope()::rows));
            lost = touched.keys()
                    .matching(fold.input(touched.in(changed.before()).scope()::rows));
        } else {
            return Optional.empty();
        }
        FoldedGroups groups = fold.apply(
                table.stored().rows(), fold.input(changed.now()::rows), gained, lost, table.cache()::checkpoint);
        if (groups.anyIsDoubtful()) {
            return Optional.empty();
        }
        long count = groups.rows().count();
        return Optional.of(new Folded(
                fold.keys().isEmpty()
                        ? Change.overwrite(groups.rows())
                        : Change.patch(new KeySet(groups.keys()), groups.rows()),
                changed.rows(),
                count == 0
                        ? changed.description() + "; no group that it touches has rows now"
                        : changed.description() + "; added the change to " + Plural.of(count, "group")));
    }
}
