package dev.medallion.operator.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.pipeline.Schedule;
import dev.medallion.operator.Fixtures;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotPolicyTest {
    /** The schedule is hourly, and times are minutes after the last slot that was dealt with. */
    @ParameterizedTest(name = "{0} at {2}, busy since {1}")
    @CsvSource(delimiter = '|', textBlock = """
            catchUp: Latest                           |     | 59     | wait
            catchUp: Latest                           |     | -500   | wait
            catchUp: Latest                           |     | 60     | start 60
            catchUp: Latest                           |     | 525630 | skip 60 to 525540
            catchUp: All                              |     | 525630 | start 60
            concurrencyPolicy: Forbid                 | 0   | 61     | wait
            concurrencyPolicy: Forbid                 | 0   | 121    | skip 60 to 60
            catchUp: All                              | 0   | 121    | wait
            concurrencyPolicy: Replace                | 0   | 61     | start 60
            concurrencyPolicy: Replace, catchUp: All  | 0   | 61     | start 60
            concurrencyPolicy: Replace, catchUp: All  | 300 | 301    | wait
            startingDeadline: 10m                     |     | 70     | start 60
            startingDeadline: 10m                     |     | 71     | skip 60 to 60
            startingDeadline: 2h, catchUp: All        |     | 301    | skip 60 to 180
            """)
    void decides(String fields, Long busySince, long now, String expected) {
        Schedule schedule =
                Fixtures.spec("schedule: {cron: '@hourly', " + fields + "}").schedule();

        SlotPolicy.Decision decision =
                SlotPolicy.decide(schedule, Fixtures.START, busySince == null ? null : at(busySince), at(now));

        assertThat(describe(decision)).isEqualTo(expected);
    }

    private static String describe(SlotPolicy.Decision decision) {
        if (decision instanceof SlotPolicy.Skip skip) {
            return "skip " + minutes(skip.first()) + " to " + minutes(skip.last());
        }
        return decision instanceof SlotPolicy.Start start ? "start " + minutes(start.slot()) : "wait";
    }

    private static Instant at(long minutes) {
        return Fixtures.START.plus(Duration.ofMinutes(minutes));
    }

    private static long minutes(Instant time) {
        return Duration.between(Fixtures.START, time).toMinutes();
    }
}
