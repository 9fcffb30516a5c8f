package dev.medallion.operator.simulation;

import dev.medallion.operator.Fixtures;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** A clock that moves only when told to, in either direction. */
final class SimulatedClock extends Clock {
    private Instant now = Fixtures.START;
    private Instant latest = now;

    void move(long seconds) {
        now = now.plusSeconds(seconds);
        latest = now.isAfter(latest) ? now : latest;
    }

    void recover() {
        now = latest;
    }

    @Override
    public Instant instant() {
        return now;
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        throw new UnsupportedOperationException();
    }
}
