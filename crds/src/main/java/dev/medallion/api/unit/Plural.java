package dev.medallion.api.unit;

import java.util.Locale;

/** A count with its noun, for messages. */
public final class Plural {
    private Plural() {}

    /** Such as "1 row" or "1,200 rows". */
    public static String of(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }
}
