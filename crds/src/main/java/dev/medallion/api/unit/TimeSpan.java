package dev.medallion.api.unit;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** A duration as the API writes it: {@code 30s}, {@code 10m}, {@code 1h30m}, {@code 7d}. */
public record TimeSpan(Duration duration) {
    public static final String PATTERN = "^([0-9]{1,6}[dhms]){1,4}$";
    private static final Pattern PART = Pattern.compile("([0-9]+)([dhms])");
    private static final String UNITS = "dhms";
    private static final List<Long> UNIT_SECONDS = List.of(86_400L, 3_600L, 60L, 1L);

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static TimeSpan parse(String text) {
        if (!text.matches(PATTERN)) {
            throw new IllegalArgumentException("'" + text + "' is not a duration; write it like 30s, 10m, 1h30m or 7d");
        }
        long seconds = PART.matcher(text)
                .results()
                .mapToLong(part -> Long.parseLong(part.group(1)) * UNIT_SECONDS.get(UNITS.indexOf(part.group(2))))
                .sum();
        return new TimeSpan(Duration.ofSeconds(seconds));
    }

    @JsonValue
    @Override
    public String toString() {
        var text = new StringBuilder();
        long left = duration.toSeconds();
        for (int i = 0; i < UNITS.length(); i++) {
            long unit = UNIT_SECONDS.get(i);
            if (left >= unit) {
                text.append(left / unit).append(UNITS.charAt(i));
                left %= unit;
            }
        }
        return text.isEmpty() ? "0s" : text.toString();
    }
}
