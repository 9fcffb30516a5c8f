package dev.medallion.engine.transform.quality;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.state.ErasedKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;

/** Evaluates rules during one refresh of a table, and keeps the rejected rows and their counts. */
public final class ExpectationEvaluator {
    private static final String GATE = Columns.INTERNAL + "gate";

    private final CheckpointedRows cache;
    private final String runId;
    private final ErasedKeys erased;
    private final List<ProvenanceColumn> provenance;
    private final List<Dataset<Row>> quarantined = new ArrayList<>();
    private final List<Runnable> pending = new ArrayList<>();
    private final ViolationCounts total = new ViolationCounts();
    private boolean evaluatedAny;

    /** Rows that came through, and the counts of all that were evaluated with them. */
    public record Evaluated(Dataset<Row> rows, ViolationCounts counts) {}

    public ExpectationEvaluator(CheckpointedRows cache, String runId, List<ProvenanceColumn> provenance) {
        this(cache, runId, provenance, ErasedKeys.NONE);
    }

    /** @param erased those that no quarantine may hold */
    public ExpectationEvaluator(
            CheckpointedRows cache, String runId, List<ProvenanceColumn> provenance, ErasedKeys erased) {
        this.erased = erased;
        this.cache = cache;
        this.runId = runId;
        this.provenance = provenance;
    }

    /** Computes the rows once, counts them, sets the rejected ones aside and returns the rest. */
    public Evaluated evaluate(Dataset<Row> rows) {
        evaluatedAny |= ViolationColumns.isMarked(rows);
        Dataset<Row> marked = ViolationColumns.isMarked(rows)
                ? rows
                : rows.withColumns(Map.of(
                        ViolationColumns.OUTCOME,
                        lit(ViolationColumns.PASS),
                        ViolationColumns.VIOLATIONS,
                        lit(null).cast("array<string>")));
        for (ProvenanceColumn origin : provenance) {
            marked = origin.reveal(marked);
        }
        int outcome = marked.schema().fieldIndex(ViolationColumns.OUTCOME);
        int violations = marked.schema().fieldIndex(ViolationColumns.VIOLATIONS);
        JavaRDD<ClassifiedRows> parts =
                cache.checkpointAs(marked, remaining -> ClassifiedRows.next(remaining, outcome, violations));
        ViolationCounts counts = parts.map(ClassifiedRows::counts)
                .aggregate(new ViolationCounts(), ViolationCounts::add, ViolationCounts::add);
        total.add(counts);
        if (counts.quarantined() > 0) {
            quarantined.add(Quarantine.of(
                    CheckpointedRows.toRows(marked, parts.map(ClassifiedRows::quarantined), Long.MAX_VALUE), runId));
        }
        return new Evaluated(
                ProvenanceColumn.hide(ViolationColumns.strip(
                        CheckpointedRows.toRows(marked, parts.map(ClassifiedRows::passing), counts.passedBytes()))),
                counts);
    }

    /**
     * Returns the passing rows without computing anything, for rows that are read once, all of them, and seldom rejected. Only if
     * that meets a rejected row does {@link #materialize()} read the input again for those.
     */
    public Dataset<Row> evaluateLazily(Dataset<Row> marked) {
        evaluatedAny = true;
        LongAccumulator met = marked.sparkSession().sparkContext().longAccumulator();
        UDF0<Boolean> refuse = () -> {
            met.add(1);
            return false;
        };
        Column passes = col(ViolationColumns.OUTCOME).equalTo(ViolationColumns.PASS);
        pending.add(() -> {
            if (met.sum() > 0) {
                evaluate(marked.filter(not(passes)));
            }
        });
        // As a column of its own, since a filter would be pushed below the conversions, and compute them a second time.
        Column gate = when(passes, true)
                .otherwise(functions
                        .udf(refuse, DataTypes.BooleanType)
                        .asNondeterministic()
                        .apply());
        return ViolationColumns.strip(
                marked.withColumn(GATE, gate).filter(col(GATE)).drop(GATE));
    }

    public void materialize() {
        pending.forEach(Runnable::run);
        pending.clear();
    }

    /** Counts a violation that was found without evaluating rows. */
    void violated(String rule, long rows) {
        total.violated(rule, rows);
    }

    /** The rejections and violations of all evaluations. */
    public ViolationCounts total() {
        return total;
    }

    /** Whether any rule could have rejected a row. */
    public boolean evaluatedAny() {
        return evaluatedAny;
    }

    public Optional<Dataset<Row>> quarantined() {
        return quarantined.stream().reduce(Dataset::union).map(rows -> erased.withoutRecords(rows, Quarantine.RECORD));
    }
}
