package dev.medallion.engine.base.parse;

import static dev.medallion.engine.base.parse.AmbiguousValueException.TWO_DIGIT_YEAR;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The forms of dates and times that need no format. */
final class DefaultDateFormats {
    private static final int MAX_LENGTH = 80;
    private static final String TIME = "(?:(?:T|,? +(?:at )?)(?<hour>\\d{1,2}):(?<minute>\\d{2})"
            + "(?::(?<second>\\d{2})(?:[.,](?<fraction>\\d{1,9}))?)? *(?:(?<half>[ap])\\.?m\\.?)?"
            + " *(?<zone>Z|(?:UTC|GMT)?[-+]\\d{1,2}(?::?\\d{2})?|UTC|GMT)?(?: ?\\[?(?<region>[a-z]+/[-\\w/]+)]?)?)?";
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
    private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th|\\.)?";
    private static final String MONTH_NAME = "(?<month>[a-z]{3,9})\\.?";
    private static final String YEAR = "(?<year>\\d{4}|\\d{2})";

    private static final List<Pattern> UNAMBIGUOUS = List.of(
            withTime("(?<year>\\d{4})([-/.])(?<month>\\d{1,2}|[a-z]{3,9})\\2(?<day>\\d{1,2})"),
            withTime("(?<year>\\d{4})年(?<month>\\d{1,2})月(?<day>\\d{1,2})日"),
            withTime("(?<year>(?:19|20)\\d{2})(?<month>\\d{2})(?<day>\\d{2})"),
            withTime(WEEKDAY + DAY + "[-/ ]?" + MONTH_NAME + ",?[-/ ]?" + YEAR),
            withTime(WEEKDAY + MONTH_NAME + "[-/ ]" + DAY + ",?[-/ ]" + YEAR));
    private static final Pattern YEAR_LAST = withTime("(?<one>\\d{1,2})(?<mark>[-/.])(?<two>\\d{1,2})\\k<mark>" + YEAR);
    private static final Pattern COMPACT = Pattern.compile("((?:19|20)\\d{6})T?(\\d{2})(\\d{2})(\\d{2})(Z?)");
    private static final Pattern EPOCH = Pattern.compile("1\\d{9}(\\.\\d{1,9}|\\d{3})?");
    private static final Pattern SPACE = Pattern.compile("\\h");

    private DefaultDateFormats() {}

    /** @throws DateTimeException for a day or an hour that does not exist */
    static @Nullable ParsedDateTime read(String written, ZoneId zone) {
        ParsedDateTime iso = plainIso(written);
        if (iso != null || written.length() > MAX_LENGTH) {
            return iso;
        }
        String text = SPACE.matcher(written).replaceAll(" ");
        for (Pattern parser : UNAMBIGUOUS) {
            Matcher parts = parser.matcher(text);
            if (parts.matches()) {
                return inKnownOrder(parts);
            }
        }
        Matcher parts = YEAR_LAST.matcher(text);
        if (parts.matches()) {
            return inEitherOrder(parts);
        }
        Matcher compact = COMPACT.matcher(text);
        if (compact.matches()) {
            return read(compact.replaceFirst("$1 $2:$3:$4$5"), zone);
        }
        if (EPOCH.matcher(text).matches()) {
            // From 2001 to 2033, the number of digits tells seconds from milliseconds.
            BigDecimal count = new BigDecimal(text);
            return ParsedDateTime.sinceEpoch(
                    count.scale() == 0 && text.length() > 10 ? count.movePointLeft(3) : count, zone);
        }
        return null;
    }

    static boolean startsAsIso(String text) {
        return text.length() >= 10 && text.charAt(4) == '-' && text.charAt(7) == '-';
    }

    /** The common case without a regular expression. */
    private static @Nullable ParsedDateTime plainIso(String text) {
        int length = text.length();
        boolean utc = length == 20 && text.charAt(19) == 'Z';
        if (!startsAsIso(text) || !(length == 10 || length == 19 || utc)) {
            return null;
        }
        int century = twoDigits(text, 0);
        int year = twoDigits(text, 2);
        int month = twoDigits(text, 5);
        int day = twoDigits(text, 8);
        if ((century | year | month | day) < 0) {
            return null;
        }
        LocalDate date = LocalDate.of(century * 100 + year, month, day);
        if (length == 10) {
            return new ParsedDateTime(date.atStartOfDay(), null);
        }
        int hour = twoDigits(text, 11);
        int minute = twoDigits(text, 14);
        int second = twoDigits(text, 17);
        boolean marked =
                (text.charAt(10) == ' ' || text.charAt(10) == 'T') && text.charAt(13) == ':' && text.charAt(16) == ':';
        return marked && (hour | minute | second) >= 0
                ? new ParsedDateTime(date.atTime(hour, minute, second), utc ? ZoneOffset.UTC : null)
                : null;
    }

    private static int twoDigits(String text, int at) {
        int tens = text.charAt(at) - '0';
        int ones = text.charAt(at + 1) - '0';
        return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -1;
    }

    private static @Nullable ParsedDateTime inKnownOrder(Matcher parts) {
        int month = month(parts.group("month"));
        if (month == 0) {
            return null;
        }
        if (parts.group("year").length() == 2) {
            throw new AmbiguousValueException(
                    parts.group(),
                    withMonthName(parts, "dd", TWO_DIGIT_YEAR),
                    withMonthName(parts, TWO_DIGIT_YEAR, "dd"));
        }
        return at(LocalDate.of(number(parts, "year"), month, number(parts, "day")), parts);
    }

    /** A format with the value's own separators. */
    private static String withMonthName(Matcher parts, String first, String last) {
        String date = parts.group().substring(0, parts.start("year"));
        return date.replaceFirst(
                                "(?i)" + parts.group("month"),
                                parts.group("month").length() > 3 ? "MMMM" : "MMM")
                        .replaceFirst("(?i)^(mon|tue|wed|thu|fri|sat|sun)\\b", "EEE")
                        .replaceFirst("(?i)^[a-z]+day", "EEEE")
                        .replaceFirst("\\d+(?i:st|nd|rd|th)", "0['st']['nd']['rd']['th']")
                        .replaceFirst("\\d+", first)
                + last
                + timeFormat(parts);
    }

    private static @Nullable ParsedDateTime inEitherOrder(Matcher parts) {
        int one = number(parts, "one");
        int two = number(parts, "two");
        int smaller = Math.min(one, two);
        if (smaller == 0 || smaller > 12) {
            return null;
        }
        String year = parts.group("year").length() == 2 ? TWO_DIGIT_YEAR : "yyyy";
        if (year.equals(TWO_DIGIT_YEAR) || (one != two && Math.max(one, two) <= 12)) {
            String mark = parts.group("mark");
            String time = timeFormat(parts);
            throw new AmbiguousValueException(
                    parts.group(),
                    String.join(mark, "dd", "MM", year) + time,
                    String.join(mark, "MM", "dd", year) + time);
        }
        return at(LocalDate.of(number(parts, "year"), smaller, Math.max(one, two)), parts);
    }

    private static String timeFormat(Matcher parts) {
        if (parts.group("hour") == null) {
            return "";
        }
        String rest = parts.group("second") == null ? ":mm" : ":mm:ss";
        return parts.group("half") == null ? " HH" + rest : " hh" + rest + " a";
    }

    private static @Nullable ParsedDateTime at(LocalDate date, Matcher parts) {
        int hour = number(parts, "hour");
        String half = parts.group("half");
        if (half != null) {
            if (hour > 12) {
                return null;
            }
            hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
        }
        String fraction = Objects.requireNonNullElse(parts.group("fraction"), "");
        int nanos = Integer.parseInt(fraction + "0".repeat(9 - fraction.length()));
        String offset = parts.group("zone");
        String zone = offset == null ? parts.group("region") : offset.toUpperCase(Locale.ROOT);
        return new ParsedDateTime(
                date.atTime(hour, number(parts, "minute"), number(parts, "second"), nanos),
                zone == null ? null : ZoneId.of(zone));
    }

    private static int month(String written) {
        if (Character.isDigit(written.charAt(0))) {
            return Integer.parseInt(written);
        }
        String start = written.toUpperCase(Locale.ROOT);
        return Arrays.stream(Month.values())
                .filter(month -> month.name().startsWith(start))
                .mapToInt(Month::getValue)
                .findFirst()
                .orElse(0);
    }

    private static int number(Matcher parts, String name) {
        String digits = parts.group(name);
        return digits == null ? 0 : Integer.parseInt(digits);
    }

    private static Pattern withTime(String date) {
        return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
    }
}
