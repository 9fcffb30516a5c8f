package dev.medallion.engine.convergence;

import java.util.ArrayList;
import java.util.List;

/**
 * A file arrives, something happens, and the pipeline runs.
 *
 * @param target picks the table that is edited or run alone, or the commit that is killed
 */
record Round(List<Event> events, Values values, Mishap mishap, int target) {
    static final List<String> LABELS =
            List.of("\"1\"", "null", "\"\"", "\" \"", "\"${out}\"", "\"a/b=c%20\"", "\"É\"", "\"é\"");
    static final List<String> MAPS = List.of("null", "{\"a\":1,\"b\":2}", "{\"b\":2,\"a\":1}", "{}");

    record Event(int key, int seq, int value, boolean deletes, String label, String attrs) {}

    /** How the file spells its values. Beside another file's, their column widens. */
    enum Values {
        WHOLE("%d"),
        NULLS("null"),
        FRACTIONS("%d.5"),
        BEYOND_A_DOUBLE("900719925474099%d"),
        MANY_DIGITS("%d.0000000000000000001"),
        TEXT("\"v%d\""),
        TEXT_KEYS("%d"),
        OTHER_CASE("%d"),
        NEW_COLUMN("%d");

        final String format;

        Values(String format) {
            this.format = format;
        }
    }

    enum Mishap {
        NONE,
        EDIT,
        KILL_AND_RETRY,
        KILL_AND_NEW_RUN,
        COMPACTION,
        COMPACTION_AND_VACUUM,
        ONE_TABLE_FIRST,
        FULL_REFRESH,
        FORGET,
        RESTORE,
        RENAME
    }

    /** The file's lines, of which the last is malformed. */
    String[] lines(int number) {
        var lines = new ArrayList<String>();
        for (Event event : events) {
            lines.add("{\"id\":%d,\"key\":%s,\"seq\":%d,\"%s\":%s,\"deletes\":%b,\"label\":%s,\"attrs\":%s%s}"
                    .formatted(
                            number * 100 + lines.size() / 2,
                            values == Values.TEXT_KEYS && lines.size() % 2 == 0 ? "\"k" + event.key + "\"" : event.key,
                            event.seq,
                            values == Values.OTHER_CASE && number > 0 ? "VALUE" : "value",
                            values.format.formatted(event.value),
                            event.deletes,
                            event.label,
                            event.attrs,
                            values == Values.NEW_COLUMN ? ",\"extra\":{\"n\":" + number + "}" : ""));
        }
        lines.add("[broken " + number);
        return lines.toArray(String[]::new);
    }
}
