package dev.medallion.api.cron;

import java.util.List;
import java.util.Locale;

/** One of the five fields of an expression, and how its text becomes a set of values. */
enum CronField {
    MINUTE("minute", 0, 59, List.of()),
    HOUR("hour", 0, 23, List.of()),
    DAY_OF_MONTH("day of month", 1, 31, List.of()),
    MONTH("month", 1, 12, List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")),
    DAY_OF_WEEK("day of week", 0, 6, List.of("sun", "mon", "tue", "wed", "thu", "fri", "sat"));

    /**
     * The values that a field allows.
     *
     * @param wildcard whether it was written as {@code *} or {@code ?}, with no step above 1
     */
    record Values(long bits, boolean wildcard) {
        boolean contains(int value) {
            return (bits >> value & 1) == 1;
        }
    }

    private final String label;
    private final int min;
    private final int max;

    @SuppressWarnings("ImmutableEnumChecker") // Always a List.of.
    private final List<String> names;

    CronField(String label, int min, int max, List<String> names) {
        this.label = label;
        this.min = min;
        this.max = max;
        this.names = names;
    }

    Values parse(String text) {
        long bits = 0;
        boolean wildcard = false;
        for (String item : text.split(",", -1)) {
            Values values = parseItem(item);
            bits |= values.bits();
            wildcard |= values.wildcard();
        }
        return new Values(bits, wildcard);
    }

    private Values parseItem(String item) {
        String[] rangeAndStep = item.split("/", 2);
        boolean stepped = rangeAndStep.length == 2;
        int step = stepped ? step(rangeAndStep[1]) : 1;
        if (rangeAndStep[0].equals("*") || rangeAndStep[0].equals("?")) {
            return new Values(bits(min, max, step), step == 1);
        }
        String[] ends = rangeAndStep[0].split("-", 2);
        int first = value(ends[0]);
        int openEnd = stepped ? max : first;
        int last = ends.length == 2 ? value(ends[1]) : openEnd;
        if (first > last) {
            throw new IllegalArgumentException(
                    "the %s range '%s' runs backwards; write it as two ranges".formatted(label, item));
        }
        return new Values(bits(first, last, step), false);
    }

    private int step(String text) {
        if (!text.matches("\\d{1,4}") || Integer.parseInt(text) == 0) {
            throw new IllegalArgumentException("the %s step '%s' is not a number above 0".formatted(label, text));
        }
        return Integer.parseInt(text);
    }

    private int value(String text) {
        int named = names.indexOf(text.toLowerCase(Locale.ROOT));
        if (named >= 0) {
            return min + named;
        }
        int number = text.matches("\\d{1,4}") ? Integer.parseInt(text) : -1;
        if (number < min || number > max) {
            String byName = names.isEmpty() ? "" : " or %s to %s".formatted(names.get(0), names.get(max - min));
            throw new IllegalArgumentException(
                    "'%s' is not a valid %s; use %d to %d%s".formatted(text, label, min, max, byName));
        }
        return number;
    }

    private static long bits(int first, int last, int step) {
        long bits = 0;
        for (int value = first; value <= last; value += step) {
            bits |= 1L << value;
        }
        return bits;
    }
}
