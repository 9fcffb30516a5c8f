package dev.medallion.api.cron;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;

/** {@code @every 90m}. Slots count from the epoch, so they do not drift with restarts. */
record IntervalCron(long seconds) implements Cron {
    static final String PREFIX = "@every";

    static IntervalCron parse(String expression) {
        String text = expression.substring(PREFIX.length()).strip();
        if (!text.matches("(?=.*[1-9])(\\d{1,6}h)?(\\d{1,6}m)?(\\d{1,6}s)?")) {
            throw new IllegalArgumentException("@every needs a duration above 0, such as 1h30m or 45s");
        }
        return new IntervalCron(
                Duration.parse("PT" + text.toUpperCase(Locale.ROOT)).toSeconds());
    }

    @Override
    public Instant next(Instant after) {
        return Instant.ofEpochSecond((Math.floorDiv(after.getEpochSecond(), seconds) + 1) * seconds);
    }
}
