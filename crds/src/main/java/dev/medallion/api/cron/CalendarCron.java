package dev.medallion.api.cron;

import static java.time.temporal.ChronoUnit.HOURS;
import static java.time.temporal.ChronoUnit.MINUTES;

import dev.medallion.api.cron.CronField.Values;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.Map;

/**
 * Five fields, read on a zone's clock.
 *
 * <p>An expression that names every hour follows real time through a clock change. Any other names
 * times of day, and each fires once: a skipped one as the gap ends, a repeated one the first time.
 */
record CalendarCron(Values minutes, Values hours, Values days, Values months, Values weekdays, ZoneId zone)
        implements Cron {

    private static final int HOURS_A_DAY = 24;
    private static final LocalDate LEAP_YEAR = LocalDate.of(2024, 1, 1);
    private static final Map<String, String> MACROS = Map.of(
            "@yearly", "0 0 1 1 *",
            "@annually", "0 0 1 1 *",
            "@monthly", "0 0 1 * *",
            "@weekly", "0 0 * * 0",
            "@daily", "0 0 * * *",
            "@midnight", "0 0 * * *",
            "@hourly", "0 * * * *");

    static CalendarCron parse(String expression, ZoneId zone) {
        String[] fields = fields(MACROS.getOrDefault(expression, expression));
        CalendarCron cron = new CalendarCron(
                CronField.MINUTE.parse(fields[0]),
                CronField.HOUR.parse(fields[1]),
                CronField.DAY_OF_MONTH.parse(fields[2]),
                CronField.MONTH.parse(fields[3]),
                CronField.DAY_OF_WEEK.parse(fields[4]),
                zone);
        if (LEAP_YEAR.datesUntil(LEAP_YEAR.plusYears(1)).noneMatch(cron::firesOn)) {
            throw new IllegalArgumentException("it never fires, as none of its months has such a day");
        }
        return cron;
    }

    private static String[] fields(String text) {
        if (text.startsWith("TZ=") || text.startsWith("CRON_TZ=")) {
            throw new IllegalArgumentException("it names a zone; move that to schedule.timeZone");
        }
        if (text.startsWith("@")) {
            throw new IllegalArgumentException("the macros are @yearly, @monthly, @weekly, @daily, @hourly and @every");
        }
        String[] fields = text.split("\\s+", -1);
        if (fields.length == 6) {
            throw new IllegalArgumentException(
                    "it has six fields, but there is none for seconds or years; write five: minute, hour,"
                            + " day of month, month, day of week");
        }
        if (fields.length != 5) {
            throw new IllegalArgumentException("it needs five fields: minute, hour, day of month, month, day of week");
        }
        return fields;
    }

    @Override
    public Instant next(Instant after) {
        ZoneOffset offset = zone.getRules().getOffset(after);
        ZoneOffsetTransition change = zone.getRules().nextTransition(after);
        LocalDateTime from =
                LocalDateTime.ofInstant(after, offset).truncatedTo(MINUTES).plusMinutes(1);
        // Each turn searches one stretch of time in which the zone's offset is constant.
        while (true) {
            LocalDateTime time = firstMatch(from);
            Instant instant = time.toInstant(offset);
            if (change != null && !instant.isBefore(change.getInstant())) {
                if (namesTimesOfDay() && change.isGap() && time.isBefore(change.getDateTimeAfter())) {
                    return change.getInstant();
                }
                from = change.getDateTimeAfter();
                offset = change.getOffsetAfter();
                change = zone.getRules().nextTransition(change.getInstant());
            } else if (namesTimesOfDay() && !time.atZone(zone).getOffset().equals(offset)) {
                from = time.plusMinutes(1);
            } else {
                return instant;
            }
        }
    }

    private boolean namesTimesOfDay() {
        return Long.bitCount(hours.bits()) < HOURS_A_DAY;
    }

    private LocalDateTime firstMatch(LocalDateTime from) {
        LocalDateTime time = from;
        while (true) {
            if (!firesOn(time.toLocalDate())) {
                time = time.toLocalDate().plusDays(1).atStartOfDay();
            } else if (!hours.contains(time.getHour())) {
                time = time.truncatedTo(HOURS).plusHours(1);
            } else if (!minutes.contains(time.getMinute())) {
                time = time.plusMinutes(1);
            } else {
                return time;
            }
        }
    }

    /** When both day fields are restricted, either may match. */
    private boolean firesOn(LocalDate date) {
        boolean day = days.contains(date.getDayOfMonth());
        boolean weekday = weekdays.contains(date.getDayOfWeek().getValue() % 7);
        boolean dayMatches = (days.wildcard() || weekdays.wildcard()) ? day && weekday : day || weekday;
        return dayMatches && months.contains(date.getMonthValue());
    }
}
