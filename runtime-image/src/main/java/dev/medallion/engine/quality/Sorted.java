package dev.medallion.engine.quality;

import dev.medallion.engine.frame.Pack;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.sql.catalyst.InternalRow;

/** A stretch of judged rows, counted and parted by their fate, so that nothing unpacks rows it has no use for. */
record Sorted(Pack passing, Pack quarantined, Tally tally) implements Serializable {
    /** Takes the next rows, which have their verdict at these positions. */
    static Sorted next(Iterator<InternalRow> rows, int fateAt, int violationsAt) {
        var passing = new Pack.Builder();
        var quarantined = new Pack.Builder();
        var tally = new Tally();
        while (!passing.isFull() && !quarantined.isFull() && rows.hasNext()) {
            InternalRow row = rows.next();
            int fate = row.getInt(fateAt);
            tally.count(fate, row.isNullAt(violationsAt) ? null : row.getArray(violationsAt));
            if (fate == Verdict.PASS) {
                passing.add(row);
            } else if (fate % Verdict.EARLIER == Verdict.QUARANTINE) {
                quarantined.add(row);
            }
        }
        Pack passed = passing.build();
        tally.weigh(passed.size());
        return new Sorted(passed, quarantined.build(), tally);
    }
}
