package dev.medallion.engine.quality;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.jspecify.annotations.Nullable;

/** Counts of judged rows. They are the result of a job, not accumulators, so a retried task is counted once. */
public final class Tally implements Serializable {
    private static final long serialVersionUID = 1;

    private final long[] byFate = new long[Verdict.QUARANTINE + 1];
    private long checked;
    private long passedBytes;
    private final TreeMap<String, Long> violations = new TreeMap<>();

    void count(int fate, @Nullable ArrayData broken) {
        byFate[fate % Verdict.EARLIER]++;
        checked += fate < Verdict.EARLIER ? 1 : 0;
        for (int i = 0; broken != null && i < broken.numElements(); i++) {
            violated(broken.getUTF8String(i).toString(), 1);
        }
    }

    void weigh(long bytes) {
        passedBytes += bytes;
    }

    long passedBytes() {
        return passedBytes;
    }

    Tally add(Tally other) {
        Arrays.setAll(byFate, fate -> byFate[fate] + other.byFate[fate]);
        checked += other.checked;
        passedBytes += other.passedBytes;
        other.violations.forEach(this::violated);
        return this;
    }

    void violated(String rule, long rows) {
        violations.merge(rule, rows, Long::sum);
    }

    public long total() {
        return Arrays.stream(byFate).sum();
    }

    public long passed() {
        return byFate[Verdict.PASS];
    }

    public long dropped() {
        return byFate[Verdict.DROP];
    }

    public long quarantined() {
        return byFate[Verdict.QUARANTINE];
    }

    public long rejected() {
        return dropped() + quarantined();
    }

    /** The rows that the last set of rules judged. */
    public long checked() {
        return checked;
    }

    public long violations(String rule) {
        return violations.getOrDefault(rule, 0L);
    }

    public Map<String, Long> violations() {
        return Collections.unmodifiableMap(violations);
    }
}
