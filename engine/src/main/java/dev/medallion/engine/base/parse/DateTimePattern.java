package dev.medallion.engine.base.parse;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The format of a date or timestamp column: a pattern of letters, or the name of a way to count time. */
final class DateTimePattern implements Serializable {
    private static final long serialVersionUID = 1;
    private static final Set<String> COUNTS = Set.of("epochSeconds", "epochMillis", "excel");
    private static final Pattern COUNT = Pattern.compile("-?\\d{1,15}(\\.\\d{1,20})?");
    private static final Pattern LETTERS =
            Pattern.compile("'[^']*'|yy\\{(?<firstYear>\\d{4})}|y+|(?<![A-Za-z])(dd|MM|HH|hh)(?![A-Za-z])|\\.S+");
    private static final LocalDateTime SAMPLE = LocalDateTime.of(2025, 3, 1, 16, 0);
    private static final BigDecimal EXCEL_DAYS_TO_EPOCH = BigDecimal.valueOf(25_569);
    private static final BigDecimal SECONDS_A_DAY = BigDecimal.valueOf(86_400);

    private final String format;
    private final ZoneId zone;
    private transient @Nullable DateTimeFormatter formatter;

    DateTimePattern(String format, ZoneId zone) {
        this.format = format;
        this.zone = zone;
        if (!COUNTS.contains(format)) {
            requireComplete();
        }
    }

    /** ISO 8601 is read beside any format, since one folder can hold both and it is unambiguous. */
    @Nullable
    ParsedDateTime read(String text) {
        ParsedDateTime dateTime = COUNTS.contains(format) ? counted(text) : lettered(text);
        return dateTime != null || format.startsWith("yyyy-dd") || !DefaultDateFormats.startsAsIso(text)
                ? dateTime
                : DefaultDateFormats.read(text, zone);
    }

    /** Catches the patterns that would turn down or misread every value: mm for the month, hh with no am or pm. */
    private void requireComplete() {
        ParsedDateTime back;
        try {
            back = lettered(formatter().format(SAMPLE.atZone(ZoneId.of("UTC"))));
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(e.getMessage() + "; write it like \"dd.MM.yyyy HH:mm\"", e);
        }
        String letters = format.replaceAll("'[^']*'", "");
        boolean hasTime = letters.matches(".*[HhKkms].*");
        // A two-digit year may come back in another century.
        if (back == null
                || back.local().getYear() % 100 != SAMPLE.getYear() % 100
                || (letters.contains("D") && letters.contains("M"))
                || !back.local().withYear(SAMPLE.getYear()).equals(hasTime ? SAMPLE : SAMPLE.withHour(0))) {
            throw new IllegalArgumentException("it does not give a whole date and time: yyyy is the year, MM the month,"
                    + " dd the day, HH the hour (or hh with a for am and pm) and mm the minute");
        }
    }

    private @Nullable ParsedDateTime lettered(String text) {
        TemporalAccessor parsed;
        try {
            parsed = formatter().parse(text);
        } catch (DateTimeParseException e) {
            return null;
        }
        LocalDate date = parsed.query(TemporalQueries.localDate());
        if (date == null && parsed.isSupported(ChronoField.YEAR) && parsed.isSupported(ChronoField.MONTH_OF_YEAR)) {
            date = YearMonth.from(parsed).atDay(1);
        }
        LocalTime time = Objects.requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);
        return date == null ? null : new ParsedDateTime(date.atTime(time), parsed.query(TemporalQueries.zone()));
    }

    private @Nullable ParsedDateTime counted(String text) {
        if (!COUNT.matcher(text).matches()) {
            return null;
        }
        BigDecimal count = new BigDecimal(text);
        if (!format.equals("excel")) {
            return ParsedDateTime.sinceEpoch(format.equals("epochMillis") ? count.movePointLeft(3) : count, zone);
        }
        BigDecimal seconds = count.subtract(EXCEL_DAYS_TO_EPOCH).multiply(SECONDS_A_DAY);
        ParsedDateTime wallClock = ParsedDateTime.sinceEpoch(seconds.setScale(0, RoundingMode.HALF_UP), ZoneOffset.UTC);
        return wallClock == null ? null : new ParsedDateTime(wallClock.local(), null);
    }

    /** Spreadsheets drop leading and trailing zeros, so dd takes 3 as well as 03, and .SSS any fraction. */
    private DateTimeFormatter formatter() {
        if (formatter == null) {
            DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
            StringBuilder pending = new StringBuilder();
            Matcher letters = LETTERS.matcher(format);
            while (letters.find()) {
                letters.appendReplacement(pending, Matcher.quoteReplacement(lenient(letters.group())));
                String firstYear = letters.group("firstYear");
                if (letters.group().startsWith(".")) {
                    builder.appendPattern(pending.toString()).appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true);
                    pending.setLength(0);
                } else if (firstYear != null) {
                    builder.appendPattern(pending.toString())
                            .appendValueReduced(ChronoField.YEAR, 2, 2, Integer.parseInt(firstYear));
                    pending.setLength(0);
                }
            }
            formatter = builder.appendPattern(letters.appendTail(pending).toString())
                    .toFormatter(Locale.ENGLISH)
                    .withResolverStyle(ResolverStyle.STRICT);
        }
        return formatter;
    }

    private static String lenient(String letters) {
        return switch (letters.charAt(0)) {
            case '\'' -> letters;
            case '.' -> "";
            // Strict parsing wants an era beside y.
            case 'y' -> letters.endsWith("}") ? "" : letters.replace('y', 'u');
            default -> letters.substring(1);
        };
    }
}
