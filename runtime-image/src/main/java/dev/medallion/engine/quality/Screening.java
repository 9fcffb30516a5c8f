package dev.medallion.engine.quality;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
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

/** Carries out verdicts during one build of a table, and keeps the rejected rows and their counts. */
public final class Screening {
    private static final String GATE = Names.INTERNAL + "gate";

    private final HeldRows held;
    private final String runId;
    private final List<Origin> originsKept;
    private final List<Dataset<Row>> quarantined = new ArrayList<>();
    private final List<Runnable> unsettled = new ArrayList<>();
    private final Tally total = new Tally();
    private boolean judgedAny;

    /** Rows that came through, and the counts of all that were judged with them. */
    public record Screened(Dataset<Row> rows, Tally tally) {}

    public Screening(HeldRows held, String runId, List<Origin> originsKept) {
        this.held = held;
        this.runId = runId;
        this.originsKept = originsKept;
    }

    /** Computes the rows once, counts them, sets the rejected ones aside and returns the rest. */
    public Screened screen(Dataset<Row> rows) {
        judgedAny |= Verdict.isJudged(rows);
        Dataset<Row> judged = Verdict.isJudged(rows)
                ? rows
                : rows.withColumns(Map.of(
                        Verdict.FATE,
                        lit(Verdict.PASS),
                        Verdict.VIOLATIONS,
                        lit(null).cast("array<string>")));
        for (Origin origin : originsKept) {
            judged = origin.reveal(judged);
        }
        int fate = judged.schema().fieldIndex(Verdict.FATE);
        int violations = judged.schema().fieldIndex(Verdict.VIOLATIONS);
        JavaRDD<Sorted> parts = held.holdAs(judged, remaining -> Sorted.next(remaining, fate, violations));
        Tally tally = parts.map(Sorted::tally).aggregate(new Tally(), Tally::add, Tally::add);
        total.add(tally);
        if (tally.quarantined() > 0) {
            quarantined.add(
                    Quarantine.of(HeldRows.unpack(judged, parts.map(Sorted::quarantined), Long.MAX_VALUE), runId));
        }
        return new Screened(
                Origin.hide(Verdict.strip(HeldRows.unpack(judged, parts.map(Sorted::passing), tally.passedBytes()))),
                tally);
    }

    /**
     * Returns the passing rows without computing anything, for rows that are read once, all of them, and seldom rejected. Only if
     * that meets a rejected row does {@link #settle()} read the input again for those.
     */
    public Dataset<Row> screenInPassing(Dataset<Row> judged) {
        judgedAny = true;
        LongAccumulator met = judged.sparkSession().sparkContext().longAccumulator();
        UDF0<Boolean> refuse = () -> {
            met.add(1);
            return false;
        };
        Column passes = col(Verdict.FATE).equalTo(Verdict.PASS);
        unsettled.add(() -> {
            if (met.sum() > 0) {
                screen(judged.filter(not(passes)));
            }
        });
        // As a column of its own, since a filter would be pushed below the conversions, and compute them a second time.
        Column gate = when(passes, true)
                .otherwise(functions
                        .udf(refuse, DataTypes.BooleanType)
                        .asNondeterministic()
                        .apply());
        return Verdict.strip(judged.withColumn(GATE, gate).filter(col(GATE)).drop(GATE));
    }

    public void settle() {
        unsettled.forEach(Runnable::run);
        unsettled.clear();
    }

    /** Counts a violation that was found without judging rows. */
    void violated(String rule, long rows) {
        total.violated(rule, rows);
    }

    /** The rejections and violations of all screenings. */
    public Tally total() {
        return total;
    }

    /** Whether any rule could have rejected a row. */
    public boolean judgedAny() {
        return judgedAny;
    }

    public Optional<Dataset<Row>> quarantined() {
        return quarantined.stream().reduce(Dataset::union);
    }
}
