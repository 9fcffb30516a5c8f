package dev.medallion.api.unit;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An amount of memory, written as for Spark ({@code 2g}) or Kubernetes ({@code 2Gi}). All units are binary. */
public record Memory(long mebibytes) {
    public static final String PATTERN = "^([0-9]{1,7}([.][0-9]{1,3})?)([mMgGtT])[ibB]?$";
    private static final Pattern FORM = Pattern.compile(PATTERN);

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Memory parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not an amount of memory; write it like 512m, 2g or 2Gi");
        }
        long unit = 1L << (10 * "mgt".indexOf(parts.group(3).toLowerCase(Locale.ROOT)));
        return new Memory(Math.round(Double.parseDouble(parts.group(1)) * unit));
    }

    @JsonValue
    @Override
    public String toString() {
        return mebibytes % 1024 == 0 ? mebibytes / 1024 + "g" : mebibytes + "m";
    }
}
