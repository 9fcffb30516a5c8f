package dev.medallion.engine.base.parse;

import java.util.List;

/** A text that means different values in different countries. */
public final class AmbiguousValueException extends RuntimeException {
    /** How the offered formats spell a two-digit year. A bare yy would turn 1999 into 2099. */
    static final String TWO_DIGIT_YEAR = "yy{1950}";

    private static final long serialVersionUID = 1;

    private final String firstFormat;
    private final String secondFormat;

    AmbiguousValueException(String text, String firstFormat, String secondFormat) {
        super("'" + text + "' is ambiguous", null, false, false);
        this.firstFormat = firstFormat;
        this.secondFormat = secondFormat;
    }

    public List<String> choices() {
        return List.of(firstFormat, secondFormat);
    }

    /** Whether a format has to say the century too, which no other value can settle. */
    public boolean lacksCentury() {
        return firstFormat.contains(TWO_DIGIT_YEAR);
    }

    /** The formats that would settle it, ready to be quoted in a message. */
    public String formats() {
        return describe(choices());
    }

    public static String describe(List<String> formats) {
        String quoted = "\"" + String.join("\" or \"", formats) + "\"";
        return quoted.contains(TWO_DIGIT_YEAR) ? quoted + " (for years from 1950 to 2049)" : quoted;
    }
}
