package dev.medallion.engine.refresh.execute;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.incremental.NetChange;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.RuleTotals;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.JoinTerm;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.ExpectationEvaluator;
import dev.medallion.engine.transform.quality.Quarantine;
import dev.medallion.engine.transform.quality.RowRules;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;

/**
 * What the rules found in the rows that an increment replaces. Rejected rows have no key in the quarantine, so they are
 * computed again from the earlier inputs, and taken out by their values.
 *
 * @param untouched what the rules find in the table's other rows
 */
record EarlierViolations(Optional<Dataset<Row>> quarantined, RuleTotals untouched) {
    private static final String COPY = Columns.INTERNAL + "copy";
    private static final List<String> IDENTITY = List.of(Quarantine.RECORD, Quarantine.VIOLATIONS, Columns.SOURCE_FILE);

    static EarlierViolations of(TableContext table, TouchedKeys touched) {
        boolean hasTolerance = RowRules.hasTolerance(table.spec().expect());
        if (!hasTolerance
                && table.auxiliaryTables()
                        .get(AuxiliaryTable.QUARANTINE)
                        .filter(stored -> stored.count() > 0)
                        .isEmpty()) {
            return new EarlierViolations(Optional.empty(), RuleTotals.NONE);
        }
        var transform = new TableTransform(table.node());
        ExpectationEvaluator evaluator = evaluator(table);
        touched.markedBeforeSteps(transform, NetChange::removed).ifPresent(evaluator::evaluate);
        RuleTotals replaced = evaluator
                .evaluate(transform.marked(touched.in(touched.before())))
                .counts()
                .totals();
        if (!hasTolerance) {
            return new EarlierViolations(evaluator.quarantined(), RuleTotals.NONE);
        }
        // An earlier release stored no totals, so they are counted once.
        RuleTotals all = table.previous()
                .map(TableState::totals)
                .orElseGet(() -> evaluator(table)
                        .evaluate(transform.marked(new JoinTerm(Optional.empty(), touched.before())))
                        .counts()
                        .totals());
        return new EarlierViolations(evaluator.quarantined(), all.minus(replaced));
    }

    private static ExpectationEvaluator evaluator(TableContext table) {
        return new ExpectationEvaluator(table.cache(), "", table.provenance());
    }

    /** Takes these rows out of the quarantine and the newly rejected ones in. One that is among both stays as it is. */
    Change replacedBy(Dataset<Row> rejected, StoredTable stored) {
        Dataset<Row> earlier = quarantined.orElse(rejected.limit(0));
        Dataset<Row> gone = without(earlier, rejected);
        Dataset<Row> keys = gone.select(Columns.columns(IDENTITY));
        return Change.patch(
                new KeySet(keys),
                without(rejected, earlier).unionByName(without(Frames.matching(stored.rows(), keys), gone)));
    }

    // Two equal rows are two rows.
    private static Dataset<Row> without(Dataset<Row> rows, Dataset<Row> others) {
        return Frames.notMatching(numbered(rows), numbered(others).drop(Columns.RUN_ID))
                .drop(COPY);
    }

    private static Dataset<Row> numbered(Dataset<Row> rows) {
        return rows.withColumn(
                COPY,
                functions
                        .row_number()
                        .over(Window.partitionBy(Columns.columns(IDENTITY)).orderBy(Columns.RUN_ID)));
    }
}
