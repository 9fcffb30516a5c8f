package dev.medallion.api.cron;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;

/** An endless series of instants, the slots of a schedule. */
public sealed interface Cron permits CalendarCron, IntervalCron {

    /**
     * Reads an expression as CronJob does.
     *
     * @throws IllegalArgumentException with a sentence for the user, if it is not one
     */
    static Cron parse(String expression, ZoneId zone) {
        String text = expression.strip();
        return text.startsWith(IntervalCron.PREFIX) ? IntervalCron.parse(text) : CalendarCron.parse(text, zone);
    }

    /** The first slot strictly after the given instant. */
    Instant next(Instant after);

    /** The last slot in {@code (after, until]}, found without visiting the ones before it. */
    default Optional<Instant> latest(Instant after, Instant until) {
        if (next(after).isAfter(until)) {
            return Optional.empty();
        }
        Duration window = Duration.ofMinutes(1);
        while (next(until.minus(window)).isAfter(until)) {
            window = window.multipliedBy(2);
        }
        Instant slot = next(until.minus(window));
        for (Instant later = next(slot); !later.isAfter(until); later = next(later)) {
            slot = later;
        }
        return Optional.of(slot);
    }
}
