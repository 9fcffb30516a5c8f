package dev.medallion.engine.refresh.decide;

import dev.medallion.api.table.TableSpec;
import dev.medallion.api.unit.Plural;
import java.util.Optional;
import java.util.function.LongSupplier;

/** The sizes at which {@code refresh: auto} rebuilds a table that could replace keys. Each gives its reason in numbers. */
public record CostRule(TableSpec table) {
    /** Below this, an increment's ten or so jobs take longer than a rebuild. */
    private static final long MIN_INPUT_MB = 64;

    private static final int MAX_CHANGED_PERCENT = 10;

    /** Totals are cheap to rebuild, since most of the work is a scan of few columns. */
    private static final int MAX_CHANGED_PERCENT_OF_TOTALS = 5;

    private static final int MAX_KEYS_PERCENT = 25;
    /** A table with so many input rows for each of its own is rebuilt by little more than one scan. */
    private static final int ROWS_OF_A_SUMMARY = 100;

    private static final int MAX_SCANNED_PERCENT = 50;

    public boolean isForced() {
        return table.refresh() == TableSpec.Refresh.INCREMENTAL;
    }

    /** Whether an input is so small a part of all that reading it twice does not matter. */
    public static boolean isMinor(long bytes, long allInputBytes) {
        return 100 * bytes <= MAX_CHANGED_PERCENT * allInputBytes;
    }

    String limits(boolean addsToTotals) {
        return isForced()
                ? ""
                : ", unless its inputs have under %d MB, or over %d%% of an input or %d%% of the keys changed"
                        .formatted(MIN_INPUT_MB, maxChangedPercent(addsToTotals), MAX_KEYS_PERCENT);
    }

    private static int maxChangedPercent(boolean addsToTotals) {
        return addsToTotals ? MAX_CHANGED_PERCENT_OF_TOTALS : MAX_CHANGED_PERCENT;
    }

    Optional<String> tooSmall(long inputBytes) {
        return isForced() || inputBytes >= MIN_INPUT_MB << 20
                ? Optional.empty()
                : Optional.of("its inputs have %s, and below %d MB a rebuild is quicker"
                        .formatted(inputBytes < 1 << 20 ? "under 1 MB" : (inputBytes >> 20) + " MB", MIN_INPUT_MB));
    }

    /** @param changed the rows removed and added, so that an update counts twice */
    public Optional<String> tooManyRows(String input, long changed, long all, boolean addsToTotals) {
        return over(
                changed,
                2 * all,
                maxChangedPercent(addsToTotals),
                "%s had %,d rows removed or added, and has %,d".formatted(input, changed, all));
    }

    /**
     * @param scanned the rows of the files in which the changed ones lie
     * @param distinctValues those that a rebuild would shuffle to count them
     */
    public Optional<String> tooScattered(
            String change, long scanned, long inputRows, long stored, LongSupplier distinctValues) {
        return over(
                        scanned,
                        inputRows,
                        MAX_SCANNED_PERCENT,
                        "%s in files that hold %,d of its %,d input rows, and it has only %,d itself"
                                .formatted(change, Math.min(scanned, inputRows), inputRows, stored))
                .filter(any -> stored * ROWS_OF_A_SUMMARY <= inputRows
                        && distinctValues.getAsLong() * ROWS_OF_A_SUMMARY <= inputRows);
    }

    public Optional<String> tooManyKeys(long touched, long stored) {
        return over(
                touched,
                stored,
                MAX_KEYS_PERCENT,
                "the change touches %s, and the table has %s"
                        .formatted(Plural.of(touched, "key"), Plural.of(stored, "row")));
    }

    public Optional<String> tooLargeKeys(String input, long touched, long all) {
        return over(
                touched,
                all,
                MAX_KEYS_PERCENT,
                "the touched keys have %,d of the %,d rows of %s".formatted(touched, all, input));
    }

    private Optional<String> over(long part, long whole, int percent, String finding) {
        return isForced() || 100 * part <= percent * whole
                ? Optional.empty()
                : Optional.of(finding + "; above " + percent + "% a rebuild is quicker");
    }
}
