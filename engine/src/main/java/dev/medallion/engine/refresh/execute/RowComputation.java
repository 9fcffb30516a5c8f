package dev.medallion.engine.refresh.execute;

import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.refresh.analyze.SourceInput;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.incremental.NetChange;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.spark.streaming.CheckpointRef;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AssertDependencies;
import dev.medallion.engine.storage.state.RuleTotals;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.Execution;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.ExpectationEvaluator;
import dev.medallion.engine.transform.quality.RowRules;
import dev.medallion.engine.transform.quality.TableChecks;
import dev.medallion.engine.transform.quality.ViolationCounts;
import dev.medallion.engine.transform.stream.StreamedSteps;
import dev.medallion.engine.transform.stream.StreamingQueries;
import dev.medallion.engine.transform.write.Batch;
import dev.medallion.engine.transform.write.WriteModes;
import dev.medallion.engine.transform.write.WriteResult;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Takes a refresh's inputs through the table's stages, its write mode and its table checks. It writes no table. */
final class RowComputation {
    private final TableContext table;
    private final RefreshPlan plan;
    private final RefreshInputs inputs;
    private final Dependencies dependencies;
    private final Dependencies assertDependencies;
    private final ExpectationEvaluator evaluator;
    private final TypeChanges typeChanges;
    private final EmptyPartitionValues emptyPartitionValues;
    private final Optional<StreamedSteps> streamed;
    private final Optional<EarlierViolations> earlier;
    private final Execution execution;

    /**
     * @param rows what the write mode was given
     * @param duplicates how many of the rows that had passed were then rejected by {@code unique}
     */
    record Result(Dataset<Row> rows, Change table, Optional<Change> events, long duplicates) {}

    RowComputation(TableAnalysis analysis, RefreshPlan plan, RefreshInputs inputs) {
        this.table = analysis.table();
        this.plan = plan;
        this.inputs = inputs;
        this.dependencies = analysis.dependencies().copy();
        this.assertDependencies = dependencies.empty();
        this.typeChanges = new TypeChanges(table, plan, analysis.changes());
        this.emptyPartitionValues = new EmptyPartitionValues(table);
        var transform = new TableTransform(table.node());
        this.evaluator = new ExpectationEvaluator(
                table.cache(), table.run().request().name(), table.provenance(), table.erased());
        this.streamed = Optional.ofNullable(table.spec().watermark()).map(any -> streamedSteps(table, plan));
        this.earlier = inputs.touched().map(touched -> EarlierViolations.of(table, touched));
        this.execution = new Execution(
                transform,
                evaluator,
                () -> inputs.count(transform.inputName().orElseThrow()),
                streamed,
                earlier.map(EarlierViolations::untouched).orElse(RuleTotals.NONE));
    }

    private static StreamedSteps streamedSteps(TableContext table, RefreshPlan plan) {
        return new StreamedSteps(
                table.spec(),
                table.run().streams(),
                new StreamingQueries.MicroBatch(
                        table.checkpoints(),
                        TableState.of(table.stored()).map(TableState::stream),
                        plan.rebuilds(),
                        table.spec().write().mode() == Write.Mode.MERGE,
                        table.cache()));
    }

    Result run(Optional<StoredTable> events) {

        SqlScope whole = inputs.wholeScope(table.run().values(), dependencies);
        ShufflePartitions.fit(table.run(), inputs.bytes());
        try {
            if (inputs.keyed().orElse(null) instanceof KeyedIncrement.Folded folded) {
                return new Result(folded.change().rows(), checked(folded.change(), whole), Optional.empty(), 0);
            }
            inputs.touched()
                    .flatMap(touched -> touched.markedBeforeSteps(new TableTransform(table.node()), NetChange::added))
                    .ifPresent(evaluator::evaluate);
            Dataset<Row> rows =
                    table.erased().without(execution.run(inputs.terms(whole, new TableTransform(table.node()))));
            long rejected = evaluator.total().rejected();
            var batch = new Batch(
                    emptyPartitionValues.asStored(typeChanges.fit(inArrivalOrder(rows, whole))),
                    unlessRebuilding(Optional.of(table.stored())),
                    unlessRebuilding(events),
                    table.run().request().runTime(),
                    table.cache());
            WriteResult written = WriteModes.apply(batch, table.spec().write());
            Change change = checked(withoutReplacedFiles(inputs.inPlaceOfTouchedKeys(written.table())), whole);
            return new Result(
                    rows,
                    change,
                    written.events().map(inputs::inPlaceOfTouchedKeys),
                    evaluator.total().rejected() - rejected);
        } catch (TableFailure e) {
            throw RefreshFailedException.withViolations(e, table, evaluator.total());
        }
    }

    private Change checked(Change change, SqlScope whole) {
        SqlScope scope = whole.noting(assertDependencies);
        return scope.within(
                () -> new TableChecks(table.spec().expect(), table.stored(), evaluator, scope).apply(change));
    }

    // Spark reads the largest files first, and so would store the rows in that order.
    private Dataset<Row> inArrivalOrder(Dataset<Row> rows, SqlScope scope) {
        if (!table.keepsArrivalOrder()
                || Columns.has(rows, Columns.INGESTION_TIME)
                || IncrementalAnalysis.arrangesRows(new TableTransform(table.node()).analyze(scope))) {
            return rows;
        }
        return ProvenanceColumn.hide(ProvenanceColumn.ARRIVAL.reveal(rows).orderBy(ProvenanceColumn.ARRIVAL.column()));
    }

    private Optional<StoredTable> unlessRebuilding(Optional<StoredTable> stored) {
        return plan.rebuilds() || inputs.touched().isPresent() ? Optional.empty() : stored;
    }

    private Change withoutReplacedFiles(Change change) {
        Optional<SourceInput> replacing =
                inputs.replacingFiles().filter(any -> change.removal() instanceof Change.Nothing);
        if (replacing.isPresent() && !Columns.has(change.rows(), Columns.SOURCE_FILE)) {
            throw TableFailure.definition(
                    "onChange: replace finds a file's old rows by _source_file; keep that column in the steps");
        }
        return replacing
                .map(source -> source.inPlaceOfReplacedFiles(change.rows()))
                .orElse(change);
    }

    /** Completes the counts, once the rows are written. */
    TableStatus finish(Result result, StoredTable.Staged files) {
        long written = files.rowsAdded();
        execution.finishEvaluation();
        emptyPartitionValues.warn();
        ViolationCounts counts = evaluator.total();
        return new TableStatus(
                table.node().name().toString(),
                TableStatus.State.SUCCEEDED,
                plan.action().strategy(),
                inputs.rowsRead(new TableTransform(table.node()))
                        .orElse(execution.read().orElse(written + counts.rejected())),
                execution.passed().orElse(written) - result.duplicates(),
                written,
                files.rowsRemoved(),
                counts.quarantined(),
                counts.dropped(),
                counts.violations(),
                null,
                inputs.keyed().map(KeyedIncrement::reason).orElse(plan.action().reason()));
    }

    RefreshInputs inputs() {
        return inputs;
    }

    Dependencies dependencies() {
        return dependencies;
    }

    @Nullable
    AssertDependencies assertDependencies() {
        return AssertDependencies.of(assertDependencies.used(), assertDependencies.nondeterministic());
    }

    /** Null unless a tolerance will need them, and they cover all the table's rows. */
    @Nullable
    RuleTotals totals() {
        if (!RowRules.hasTolerance(table.spec().expect())) {
            return null;
        }
        return plan.action() instanceof RefreshAction.Increment
                ? table.previous()
                        .map(TableState::totals)
                        .map(execution.totals()::plus)
                        .orElse(null)
                : execution.totals();
    }

    Optional<EarlierViolations> earlier() {
        return earlier;
    }

    ExpectationEvaluator evaluator() {
        return evaluator;
    }

    @Nullable
    CheckpointRef checkpoint() {
        return streamed.map(StreamedSteps::checkpoint).orElse(null);
    }
}
