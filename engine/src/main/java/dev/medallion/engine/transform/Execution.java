package dev.medallion.engine.transform;

import static org.apache.spark.sql.functions.array_contains;
import static org.apache.spark.sql.functions.col;

import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.state.RuleTotals;
import dev.medallion.engine.transform.cast.Conversion;
import dev.medallion.engine.transform.cast.DecimalMarks;
import dev.medallion.engine.transform.quality.ExpectationEvaluator;
import dev.medallion.engine.transform.quality.Quarantine;
import dev.medallion.engine.transform.quality.RowRules;
import dev.medallion.engine.transform.quality.ViolationColumns;
import dev.medallion.engine.transform.quality.ViolationCounts;
import dev.medallion.engine.transform.step.StepContext;
import dev.medallion.engine.transform.step.Steps;
import dev.medallion.engine.transform.stream.StreamedSteps;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Computes as much of a table's rows as its rules need, counts them, and fails the table if a row rule says so. */
public final class Execution implements Evaluation {
    private final TableTransform transform;
    private final TableSpec table;
    private final ExpectationEvaluator evaluator;
    private final LongSupplier storedCount;
    private final Optional<StreamedSteps> streamed;
    private final DecimalMarks decimalMarks = new DecimalMarks();
    private final RuleTotals untouched;
    private RuleTotals totals = RuleTotals.NONE;
    private OptionalLong read = OptionalLong.empty();
    private OptionalLong passed = OptionalLong.empty();

    /**
     * @param storedCount counts the rows of the table that {@code from} names
     * @param untouched what the rules find in the table's rows that are not computed again
     */
    public Execution(
            TableTransform transform,
            ExpectationEvaluator evaluator,
            LongSupplier storedCount,
            Optional<StreamedSteps> streamed,
            RuleTotals untouched) {
        this.transform = transform;
        this.table = transform.table();
        this.untouched = untouched;
        this.evaluator = evaluator;
        this.storedCount = storedCount;
        this.streamed = streamed;
    }

    /** The rows for the write mode. */
    public Dataset<Row> run(List<JoinTerm> terms) {
        Dataset<Row> rows = transform.apply(terms, this);
        decimalMarks.requireUnambiguous();
        return rows;
    }

    /** Absent, like {@link #passed}, where nothing was computed ahead of the write. It then follows from the rows written. */
    public OptionalLong read() {
        return read;
    }

    /** Of the rows that were checked, together with the untouched ones. */
    public RuleTotals totals() {
        return totals;
    }

    public OptionalLong passed() {
        return passed;
    }

    @Override
    public Dataset<Row> watch(Dataset<Row> rows, Conversion conversion) {
        return decimalMarks.watch(rows, conversion);
    }

    @Override
    public Dataset<Row> steps(Dataset<Row> input, SqlScope scope) {
        Dataset<Row> rows = admitted(input);
        StepContext context = StepContext.of(
                table, scope, marked -> evaluator.evaluate(marked).rows(), false);
        return streamed.isPresent()
                ? streamed.get().apply(rows, context)
                : Steps.apply(rows, table.stepKinds(), context);
    }

    // A stored table knows its count, so its rows need no cache unless a step could skip some before they are
    // evaluated.
    private Dataset<Row> admitted(Dataset<Row> input) {
        boolean isMarked = ViolationColumns.isMarked(input);
        boolean keepsEveryRow =
                table.stepKinds().stream().allMatch(step -> step.category() == StepKind.Category.PROJECTION);
        if (table.from() != null && transform.inputName().isPresent() && (!isMarked || keepsEveryRow)) {
            read = OptionalLong.of(storedCount.getAsLong());
            return isMarked ? evaluator.evaluateLazily(input) : input;
        }
        ExpectationEvaluator.Evaluated evaluated = evaluator.evaluate(input);
        read = OptionalLong.of(read.orElse(0) + evaluated.counts().total());
        return evaluated.rows();
    }

    @Override
    public Dataset<Row> enforce(Dataset<Row> marked) {
        boolean readOnce = table.expect().isEmpty()
                && (table.write().mode() == null || table.write().mode() == Write.Mode.APPEND);
        if (readOnce && !ViolationColumns.isMarked(marked)) {
            return marked;
        }
        if (readOnce && table.columns().isEmpty()) {
            return evaluator.evaluateLazily(marked);
        }
        ExpectationEvaluator.Evaluated evaluated = evaluator.evaluate(marked);
        ViolationCounts counts = evaluated.counts();
        finishEvaluation();
        totals = untouched.plus(counts.totals());
        table.expect().stream()
                .filter(Expectation::testsEachRow)
                .forEach(rule -> RowRules.enforce(rule, totals.violations(rule.name()), totals.checked()));
        read = OptionalLong.of(read.orElse(counts.total()));
        passed = OptionalLong.of(counts.passed());
        return evaluated.rows();
    }

    /** To be called once the rows were read. Finds those that were rejected meanwhile, and applies {@code onMalformed: fail}. */
    public void finishEvaluation() {
        evaluator.materialize();
        long malformed = evaluator.total().violations(TableTransform.MALFORMED_RULE);
        if (malformed > 0 && table.source() != null && table.source().onMalformed() == Source.OnMalformed.FAIL) {
            String file = evaluator
                    .quarantined()
                    .orElseThrow()
                    .filter(array_contains(col(Quarantine.VIOLATIONS), TableTransform.MALFORMED_RULE))
                    .select(Columns.SOURCE_FILE)
                    .first()
                    .getString(0);
            throw TableFailure.input(Plural.of(malformed, "malformed record") + ", the first in " + file
                    + "; fix the file, or set source.onMalformed: quarantine to see them");
        }
    }
}
