package dev.medallion.cli.init.dbt;

import static java.util.Objects.requireNonNullElse;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The types that dbt gives the columns of a CSV file.
 *
 * @param types as Spark names them, by column
 */
record CsvColumns(Map<String, String> types, long emptyRows) {
    private static final String DATE = "\\d{4}-\\d\\d-\\d\\d";

    /** Each column gets the first that fits all its values. */
    private enum Type {
        INT("[-+]?\\d{1,9}(\\.0*)?"),
        BIGINT("[-+]?\\d{1,18}(\\.0*)?"),
        DOUBLE("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?"),
        DATE(CsvColumns.DATE),
        TIMESTAMP(CsvColumns.DATE + "([ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?(Z|[-+]\\d\\d(:?\\d\\d)?)?)?"),
        BOOLEAN("(?i)true|false"),
        STRING("(?s).*");

        private final Pattern shape;

        Type(String shape) {
            this.shape = Pattern.compile(shape);
        }
    }

    /** @param isSeed false for a file that DuckDB reads, which has no 32-bit numbers and keeps leading zeros */
    static CsvColumns of(Path file, String delimiter, boolean isSeed) throws IOException {
        var settings = new CsvParserSettings();
        settings.getFormat().setDelimiter(delimiter);
        settings.setCommentProcessingEnabled(false);
        settings.setLineSeparatorDetectionEnabled(true);
        settings.setMaxCharsPerColumn(-1);
        settings.setMaxColumns(10_000);
        try (var in = new InputStreamReader(Files.newInputStream(file), StandardCharsets.UTF_8)) {
            var parser = new CsvParser(settings);
            parser.beginParsing(in);
            String[] header = requireNonNullElse(parser.parseNext(), new String[0]);
            List<EnumSet<Type>> fitting = Stream.of(header)
                    .map(any -> isSeed ? EnumSet.allOf(Type.class) : EnumSet.complementOf(EnumSet.of(Type.INT)))
                    .toList();
            long emptyRows = 0;
            for (String[] row = parser.parseNext(); row != null; row = parser.parseNext()) {
                emptyRows += Stream.of(row).allMatch(Objects::isNull) ? 1 : 0;
                for (int i = 0; i < Math.min(row.length, header.length); i++) {
                    narrow(fitting.get(i), row[i], isSeed);
                }
            }
            var types = new LinkedHashMap<String, String>();
            for (int i = 0; i < header.length; i++) {
                types.put(
                        requireNonNullElse(header[i], "_c" + i)
                                .replace("\ufeff", "")
                                .replaceAll("^\"|\"$", ""),
                        fitting.get(i).iterator().next().name().toLowerCase(Locale.ROOT));
            }
            return new CsvColumns(types, emptyRows);
        }
    }

    private static void narrow(Set<Type> fitting, @Nullable String value, boolean isSeed) {
        if (value != null && !(isSeed && value.equals("null"))) {
            fitting.removeIf(type -> !type.shape.matcher(value).matches()
                    || (type != Type.STRING && !isSeed && value.matches("0\\d+"))
                    || (type == Type.BIGINT && !isSeed && value.contains(".")));
        }
    }
}
