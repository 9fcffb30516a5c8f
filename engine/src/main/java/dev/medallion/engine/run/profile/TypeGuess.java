package dev.medallion.engine.run.profile;

import static java.util.Objects.requireNonNull;

import dev.medallion.engine.base.parse.AmbiguousValueException;
import dev.medallion.engine.base.parse.ValueParser;
import dev.medallion.engine.base.parse.ValueParsers;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** The type that a column of text can take without losing anything. It asks the engine's own readers, so the pipeline will agree. */
record TypeGuess(
        @Nullable String type,
        @Nullable String format,
        @Nullable String doubt) {
    private static final TypeGuess TEXT = new TypeGuess("string", null, null);
    // A leading zero or plus, or more digits than a bigint has, mark a code and not an amount.
    private static final Pattern WHOLE = Pattern.compile("-?(0|[1-9]\\d{0,17})");
    private static final Pattern WITH_POINT =
            Pattern.compile("-?((0|[1-9]\\d{0,17})(\\.\\d+)?|\\.\\d+)([eE][-+]?\\d{1,2})?");
    private static final Pattern WITH_COMMA = Pattern.compile("-?(0|[1-9]\\d{0,11})(,\\d{1,2})?");
    private static final Pattern GROUPED_BY_COMMAS =
            Pattern.compile("-?(0|[1-9]\\d{0,17}|[1-9]\\d{0,2}(,\\d{3}){1,5})(\\.\\d+)?");
    private static final Pattern GROUPED_BY_POINTS =
            Pattern.compile("-?(0|[1-9]\\d{0,17}|[1-9]\\d{0,2}(\\.\\d{3}){1,5})(,\\d+)?");
    // 101,102,103 can be a list, and 10.100.100.101 an address.
    private static final Pattern SURELY_AN_AMOUNT = Pattern.compile("-?\\d{1,2},.*|.*,.*\\..*|.*\\..*,.*");
    private static final Pattern TRUTH = Pattern.compile("(?i)true|false|yes|no");
    private static final Pattern DIGITS = Pattern.compile("[-+]?\\d+");
    private static final Pattern LIKE_A_DATE =
            Pattern.compile("(?!0+[-./]0+[-./]0+)\\d{1,4}[-./]\\d{1,2}[-./]\\d{1,4}([ T]\\d.*)?");
    private static final int MAX_EXAMPLE_LENGTH = 30;
    private static final int MAX_EXACT_FRACTION_DIGITS = 6;

    static TypeGuess of(List<String> cells) {
        TypeGuess guess = ofAll(Set.copyOf(cells));
        return guess.equals(TEXT) ? new TypeGuess("string", null, whyText(cells)) : guess;
    }

    /** Null unless most values have another type. */
    private static @Nullable String whyText(List<String> cells) {
        for (Pattern shape :
                List.of(WITH_POINT, WITH_COMMA, GROUPED_BY_COMMAS, GROUPED_BY_POINTS, TRUTH, LIKE_A_DATE)) {
            Map<Boolean, List<String>> fits =
                    cells.stream().collect(Collectors.partitioningBy(shape.asMatchPredicate()));
            List<String> odd = fits.getOrDefault(false, List.of());
            TypeGuess most = ofAll(Set.copyOf(fits.getOrDefault(true, List.of())));
            if (!odd.isEmpty() && 2 * odd.size() <= cells.size() && !"string".equals(most.type)) {
                return DIGITS.matcher(odd.get(0)).matches() && shape == WITH_POINT
                        ? "Text, since " + example(odd) + " looks like a code, which a number would change"
                        : most.whyNotFor(odd, cells.size());
            }
        }
        return null;
    }

    private String whyNotFor(List<String> odd, int total) {
        DataType wanted = DataType.fromDDL(requireNonNull(type));
        String name = format == null ? type : type + " with the format \"" + format + "\"";
        ValueParser parser = ValueParsers.of(wanted, format, ZoneOffset.UTC).orElseThrow();
        List<String> refused =
                odd.stream().filter(value -> refuses(parser, value)).toList();
        return refused.isEmpty()
                ? "May be a " + name + ", but some values are spelled another way, such as " + example(odd)
                : "Text, since %,d of %,d values %s no %s, such as %s. With that type, such rows are quarantined"
                        .formatted(refused.size(), total, refused.size() == 1 ? "is" : "are", name, example(refused));
    }

    private static boolean refuses(ValueParser parser, String value) {
        try {
            return parser.read(value) == null;
        } catch (AmbiguousValueException needsAFormat) {
            return false;
        }
    }

    private static String example(List<String> values) {
        return "'" + StringUtils.abbreviate(values.get(0), MAX_EXAMPLE_LENGTH) + "'";
    }

    private static TypeGuess ofAll(Set<String> values) {
        if (values.isEmpty()) {
            return TEXT;
        }
        if (all(values, WHOLE)) {
            return typed("bigint");
        }
        if (all(values, WITH_POINT)) {
            int scale = values.stream()
                    .mapToInt(value -> new BigDecimal(value).scale())
                    .max()
                    .orElse(0);
            boolean isExact =
                    scale <= MAX_EXACT_FRACTION_DIGITS && values.stream().noneMatch(value -> value.matches(".*[eE].*"));
            int digits = values.stream().mapToInt(String::length).max().orElse(0) + scale;
            return typed(isExact ? "decimal(" + (digits <= 18 ? 18 : 38) + "," + Math.max(2, scale) + ")" : "double");
        }
        if (all(values, WITH_COMMA)) {
            return typed("decimal(18,2)");
        }
        if (all(values, GROUPED_BY_COMMAS) || all(values, GROUPED_BY_POINTS)) {
            return grouped(values);
        }
        if (all(values, TRUTH)) {
            return typed("boolean");
        }
        return values.stream().anyMatch(DIGITS.asMatchPredicate()) ? TEXT : dateTime(values);
    }

    private static TypeGuess grouped(Set<String> values) {
        boolean byCommas = all(values, GROUPED_BY_COMMAS);
        String format = byCommas ? "#,##0.00" : "#.##0,00";
        if (byCommas && all(values, GROUPED_BY_POINTS)) {
            return mayBe("number", List.of("#,##0.00", "#.##0,00"), "the values fit both");
        }
        if (values.stream().noneMatch(SURELY_AN_AMOUNT.asMatchPredicate())) {
            return mayBe("number", List.of(format), "the values could as well be codes");
        }
        Set<String> plain = values.stream()
                .map(value -> value.replace(byCommas ? "," : ".", "").replace(',', '.'))
                .collect(Collectors.toSet());
        return new TypeGuess(ofAll(plain).type, format, null);
    }

    private static TypeGuess mayBe(String type, List<String> formats, String why) {
        return new TypeGuess(
                "string",
                null,
                "May be a " + type + " with the format " + AmbiguousValueException.describe(formats) + "; " + why);
    }

    private static TypeGuess dateTime(Set<String> values) {
        DataType type =
                values.stream().anyMatch(value -> value.contains(":")) ? DataTypes.TimestampType : DataTypes.DateType;
        try {
            return reads(values, type, null) ? typed(type.simpleString()) : TEXT;
        } catch (AmbiguousValueException both) {
            List<String> fitting = both.choices().stream()
                    .filter(format -> reads(values, type, format))
                    .toList();
            if (fitting.isEmpty()) {
                return TEXT;
            }
            if (both.lacksCentury()) {
                return mayBe(type.simpleString(), fitting, "the values do not tell the century");
            }
            return fitting.size() == 1
                    ? new TypeGuess(type.simpleString(), fitting.get(0), null)
                    : mayBe(type.simpleString(), fitting, "the values fit both");
        }
    }

    private static boolean reads(Set<String> values, DataType type, @Nullable String format) {
        ValueParser parser = ValueParsers.of(type, format, ZoneOffset.UTC).orElseThrow();
        return values.stream().allMatch(value -> parser.read(value) != null);
    }

    private static boolean all(Set<String> values, Pattern shape) {
        return values.stream().allMatch(shape.asMatchPredicate());
    }

    private static TypeGuess typed(String type) {
        return new TypeGuess(type, null, null);
    }
}
