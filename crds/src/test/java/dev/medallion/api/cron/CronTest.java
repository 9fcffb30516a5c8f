package dev.medallion.api.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
      step             | */20 * * * *         | UTC           | 2026-01-01T00:00 | 2026-01-01T00:20 2026-01-01T00:40 2026-01-01T01:00
      open step        | 50/5 * * * *         | UTC           | 2026-01-01T00:00 | 2026-01-01T00:50 2026-01-01T00:55 2026-01-01T01:50
      range and list   | 0 1-5/2,22 * * *     | UTC           | 2026-01-01T02:00 | 2026-01-01T03:00 2026-01-01T05:00 2026-01-01T22:00
      names            | 0 0 ? Feb MON-tue    | UTC           | 2026-01-01T00:00 | 2026-02-02T00:00 2026-02-03T00:00 2026-02-09T00:00
      either day field | 0 0 13 * fri         | UTC           | 2026-01-08T00:00 | 2026-01-09T00:00 2026-01-13T00:00 2026-01-16T00:00
      stepped star day | 0 0 */10 * sun       | UTC           | 2026-01-02T00:00 | 2026-01-04T00:00 2026-01-11T00:00 2026-01-18T00:00 2026-01-21T00:00
      leap day         | 0 0 29 2 *           | UTC           | 2096-03-01T00:00 | 2104-02-29T00:00
      macro            | @weekly              | UTC           | 2026-01-01T00:00 | 2026-01-04T00:00 2026-01-11T00:00
      interval         | @every 1h30m         | UTC           | 2026-01-01T00:10 | 2026-01-01T01:30 2026-01-01T03:00
      zone             | @daily               | Asia/Kolkata  | 2026-01-01T00:00 | 2026-01-01T18:30
      skipped time     | 30 2 * * *           | Europe/Berlin | 2026-03-28T00:00 | 2026-03-28T01:30 2026-03-29T01:00 2026-03-30T00:30
      two in the gap   | 0,30 2,3 * * *       | Europe/Berlin | 2026-03-29T00:00 | 2026-03-29T01:00 2026-03-29T01:30 2026-03-30T00:00
      repeated time    | 30 2 * * *           | Europe/Berlin | 2026-10-24T12:00 | 2026-10-25T00:30 2026-10-26T01:30
      hourly, spring   | 30 * * * *           | Europe/Berlin | 2026-03-29T00:00 | 2026-03-29T00:30 2026-03-29T01:30 2026-03-29T02:30
      hourly, autumn   | @hourly              | Europe/Berlin | 2026-10-24T23:30 | 2026-10-25T00:00 2026-10-25T01:00 2026-10-25T02:00
      skipped midnight | @daily               | America/Havana | 2026-03-07T12:00 | 2026-03-08T05:00 2026-03-09T04:00
      """)
    void fires(String title, String expression, ZoneId zone, String after, String slots) {
        Cron cron = Cron.parse(expression, zone);
        List<Instant> expected = Stream.of(slots.split(" ")).map(CronTest::utc).toList();

        assertThat(Stream.iterate(cron.next(utc(after)), cron::next).limit(expected.size()))
                .isEqualTo(expected);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
      0 0 * * * *        | six fields
      0 0 * *            | needs five fields
      60 * * * *         | not a valid minute; use 0 to 59
      0 0 * * 7          | use 0 to 6 or sun to sat
      0 0 L * *          | not a valid day of month
      0 22-2 * * *       | runs backwards
      */0 * * * *        | not a number above 0
      1,,2 * * * *       | not a valid minute
      0 0 30 2 *         | never fires
      TZ=UTC 0 0 * * *   | schedule.timeZone
      @reboot            | the macros are
      @every 0s          | above 0
      """)
    void refuses(String expression, String complaint) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Cron.parse(expression, ZoneOffset.UTC))
                .withMessageContaining(complaint);
    }

    @Test
    void findsTheLatestSlotOfAnInterval() {
        Cron cron = Cron.parse("*/5 9 * * mon", ZoneOffset.UTC);

        assertThat(cron.latest(utc("1990-01-01T00:00"), utc("2026-01-01T00:00")))
                .contains(utc("2025-12-29T09:55"));
        assertThat(cron.latest(utc("2025-12-29T09:55"), utc("2026-01-01T00:00")))
                .isEmpty();
    }

    private static Instant utc(String minute) {
        return Instant.parse(minute + ":00Z");
    }
}
