package dev.medallion.engine.connector.file.csv;

import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.parse.ValueParsers;
import dev.medallion.engine.base.types.TypeWidening;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.file.bytes.ContentSniffer;
import dev.medallion.engine.connector.file.bytes.FileSample;
import dev.medallion.engine.connector.file.format.DeclaredSchema;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.UnreadableFile;
import dev.medallion.engine.connector.file.record.RecordFormat;
import dev.medallion.engine.storage.Layout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Works out the layout of a CSV file from its top. */
public final class CsvFormat implements RecordFormat {
    /** The last three only tune Spark's own parser, and change nothing here. */
    public static final List<String> OPTIONS = List.of(
            "sep",
            "delimiter",
            "quote",
            "escape",
            "comment",
            "header",
            "skipRows",
            "nullPadding",
            "multiLine",
            "nullValue",
            "emptyValue",
            "ignoreLeadingWhiteSpace",
            "ignoreTrailingWhiteSpace",
            "inferSchema",
            "enforceSchema",
            "maxColumns",
            "maxCharsPerColumn");

    private static final long serialVersionUID = 1;
    private static final int MAX_COLUMNS = 20_480;
    private static final Pattern SEPARATOR_LINE =
            Pattern.compile("\"?sep=([^\r\n])\"?[,;\t]*(\r|\n|$)", Pattern.CASE_INSENSITIVE);
    private static final Pattern COMMENT = Pattern.compile("\"?#([\\s#]|[,;]*$)");
    private static final int MIN_ROWS_BELOW_COMMENTS = 5;
    private static final Pattern JSON = Pattern.compile("\\s*(\\[\\s*)?\\{\\s*\"[^\"]*\"\\s*:");

    private final CsvOptions options;
    private final DeclaredSchema declared;

    public CsvFormat(ReaderOptions options, DeclaredSchema declared) {
        this.options = CsvOptions.of(options);
        this.declared = declared;
        for (StructField field : declared.columns().fields()) {
            if (TypeWidening.isNested(field.dataType())) {
                throw TableFailure.definition("source.schema: a CSV file cannot hold the nested column " + field.name()
                        + "; declare it as STRING and give its type in columns");
            }
        }
    }

    @Override
    public Optional<Layout> detect(FileSample head) throws IOException {
        String text = head.text();
        ContentSniffer.refuseMarkup(text);
        if (!options.separatorSet() && JSON.matcher(text).lookingAt()) {
            throw ContentSniffer.is("JSON");
        }
        Matcher line = SEPARATOR_LINE.matcher(text);
        String stated = line.lookingAt() ? line.group(1) : null;
        int comments =
                options.skipRows() == null && options.dialect().comment() == Dialect.NONE ? leadingComments(text) : 0;
        if (!head.complete()
                && comments > 0
                && comments + MIN_ROWS_BELOW_COMMENTS >= text.lines().count()) {
            return Optional.empty();
        }
        // The last comment is left in, since some programs write the header as one.
        int skipped = Math.max(
                Objects.requireNonNullElse(options.skipRows(), Math.max(0, comments - 1)), stated == null ? 0 : 1);
        DialectDetector.Reading reading = DialectDetector.best(
                head, options, options.separatorSet() ? options.dialect().separator() : stated, skipped);
        List<SampleRow> rows = reading.sample().rows();
        if (rows.isEmpty()) {
            return head.complete() ? Optional.of(empty(head)) : Optional.empty();
        }
        return Optional.of(
                layout(head, reading.sample().dialect(), rows, reading.header().index(), comments > 1));
    }

    private static int leadingComments(String text) {
        return (int) text.lines()
                .takeWhile(line -> COMMENT.matcher(line).lookingAt())
                .count();
    }

    private CsvLayout layout(FileSample head, Dialect dialect, List<SampleRow> rows, int titles, boolean belowComments)
            throws UnreadableFile {
        SampleRow top = rows.get(titles);
        if (top.width() > MAX_COLUMNS) {
            throw UnreadableFile.refused("it has more than " + MAX_COLUMNS + " columns; check the option sep");
        }
        if (top.strayQuote()
                && top.cells().stream().anyMatch(cell -> cell.lines().count() > 1)) {
            throw UnreadableFile.corrupt("its header has a quote that is never closed");
        }
        CsvHeader header =
                CsvHeader.of(rows.subList(titles, rows.size()), options.header(), declaredIn(head.file(), top));
        List<SampleRow> data = rows.subList(titles + (header.present() ? 1 : 0), rows.size());
        boolean spaced = top.isSpaced() || isSpaced(data);
        List<String> findings = new ArrayList<>();
        if (!options.separatorSet() && !dialect.separator().equals(",")) {
            findings.add("separator " + dialect.separatorName() + " (option sep)");
        }
        if (dialect.escape() != options.dialect().escape()) {
            findings.add("quotes escaped by a backslash (option escape)");
        }
        if (titles > 0 || belowComments) {
            findings.add(Plural.of(top.line(), "line") + " above the header (option skipRows"
                    + (belowComments || rows.get(0).isComment() ? ", or comment for such lines anywhere)" : ")"));
        }
        if (header.present() && options.skipRows() == null && HeaderDetector.hasSecondRow(top, data)) {
            if (header.repeatsNames() && !data.get(0).hasValues()) {
                throw UnreadableFile.refused(
                        "its names seem to be spread over several rows; set the option skipRows to the number of lines above the one that names the columns");
            }
            findings.add(
                    "what may be a second row of names or units, which is read as data (a filter step drops it, and the option skipRows can make it the header)");
        }
        if (spaced && options.trimLeading() == null) {
            findings.add("a space after each separator (option ignoreLeadingWhiteSpace)");
        }
        findings.addAll(header.findings());
        // "1,Smith, Ann," must not pass for a row with a trailing separator where the last column is often empty.
        int width = header.names().size();
        boolean spareSeparators = data.stream().noneMatch(row -> row.width() == width && row.extent() < width);
        boolean padsShortRows = Objects.requireNonNullElse(
                options.nullPadding(), spareSeparators && omitsEmptyFields(data, header.required()));
        if (padsShortRows && options.nullPadding() == null) {
            findings.add("rows that omit their empty last fields (option nullPadding)");
        }
        return new CsvLayout(
                options,
                declared,
                head.encoding(),
                dialect,
                header,
                header.present() ? top.next() : top.start(),
                Objects.requireNonNullElse(options.trimLeading(), spaced),
                spareSeparators,
                padsShortRows,
                findings);
    }

    /** One short row is more likely damaged, and so is one that has a number where the others have words. */
    private static boolean omitsEmptyFields(List<SampleRow> data, int required) {
        List<SampleRow> shortRows = data.stream()
                .filter(row -> row.width() > 1 && row.width() < required)
                .toList();
        SampleRow usual = data.stream()
                .max(Comparator.comparingInt(row -> Math.min(row.filled(), required)))
                .orElse(null);
        return usual != null
                && shortRows.size() > 1
                && shortRows.stream()
                        .allMatch(row -> IntStream.range(0, row.width())
                                .allMatch(i -> ValueParsers.isMissing(row.cell(i))
                                        || ValueParsers.isMissing(usual.cell(i))
                                        || row.isValue(i) == usual.isValue(i)));
    }

    /** The schema without the columns that the file's folders give, unless the file has room for them too. */
    private StructType declaredIn(SourceFile file, SampleRow top) {
        StructType all = declared.columns();
        return top.width() >= all.size()
                ? all
                : new StructType(Arrays.stream(all.fields())
                        .filter(field -> file.folder(field.name()).isEmpty())
                        .toArray(StructField[]::new));
    }

    /** For a header that was typed without the spaces that its rows have. */
    private static boolean isSpaced(List<SampleRow> data) {
        return data.size() > 1 && data.stream().allMatch(row -> row.extent() > 2 && row.isSpaced());
    }

    private CsvLayout empty(FileSample head) {
        return new CsvLayout(
                options,
                declared,
                head.encoding(),
                options.dialect(),
                CsvHeader.NONE,
                head.bytes().limit(),
                false,
                false,
                false,
                List.of());
    }
}
