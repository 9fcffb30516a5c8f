package dev.medallion.engine.connector.file.csv;

import dev.medallion.engine.base.parse.ValueParsers;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the header below whatever stands above a table. A row is ignored only on evidence that it is a title. */
final class HeaderDetector {
    private static final int MAX_TITLE_ROWS = 30;

    private final List<SampleRow> rows;
    private final boolean quotedInValues;
    private final int width;
    private final int extent;

    /**
     * @param index of the header among the sample's rows
     * @param doubt why another row could as well be the header, if one could
     */
    record Result(int index, Doubt doubt) {
        static final Result FIRST_ROW = new Result(0, Doubt.NONE);
    }

    enum Doubt {
        NONE,
        /** The first row is a title, or the header of a single column. */
        ONLY_COLUMN,
        /** The names are spread over several rows, or none is below the titles. */
        WHICH_ROW
    }

    private HeaderDetector(Sample sample) {
        this.rows = sample.rows();
        // A file of one column has its commas in quotes, but nothing makes it quote a semicolon or a bar.
        this.quotedInValues = List.of(",", "\t").contains(sample.dialect().separator());
        // Many titles can outnumber the rows of the table.
        Sample table = sample.belowTitles();
        boolean hasHeader =
                table.rows().size() > 2 && table.rows().get(0).couldBeHeader() && standsOverValues(table.rows(), 0);
        this.width = (hasHeader ? table : sample).usualWidth();
        this.extent = rows.stream()
                .filter(row -> row.width() == width)
                .mapToInt(SampleRow::extent)
                .max()
                .orElse(0);
    }

    static Result in(Sample sample) {
        return new HeaderDetector(sample).search();
    }

    private Result search() {
        int candidate = 0;
        while (candidate < rows.size()
                && (!spansTable(rows.get(candidate)) || isLabelled(candidate) || isCommentOverHeader(candidate))) {
            candidate++;
        }
        if (candidate == 0 || candidate == rows.size()) {
            return Result.FIRST_ROW;
        }
        if (!rows.get(candidate).couldBeHeader()) {
            if (!rows.get(0).isComment() || extent < 2) {
                return Result.FIRST_ROW;
            }
            return isHeaderOverValues(candidate + 1)
                    ? new Result(candidate + 1, Doubt.NONE)
                    : new Result(candidate, Doubt.WHICH_ROW);
        }
        if (!isTitled(candidate) || (candidate > MAX_TITLE_ROWS && !standsOverValues(rows, candidate))) {
            return new Result(0, rows.get(0).width() == 1 ? Doubt.ONLY_COLUMN : Doubt.NONE);
        }
        return new Result(
                candidate, continuesHeader(candidate) || mayBeSparseHeader(candidate) ? Doubt.WHICH_ROW : Doubt.NONE);
    }

    /** Above nothing but words, "id,,," is a title or a header with blank names. */
    private boolean mayBeSparseHeader(int candidate) {
        SampleRow first = rows.get(0);
        return candidate == 1
                && first.width() >= extent
                && first.extent() == 1
                && first.cell(0).matches("[\\p{L}_]+")
                && !rows.get(candidate).belowBlank()
                && !standsOverValues(rows, candidate);
    }

    private boolean isHeaderOverValues(int index) {
        return index < rows.size()
                && spansTable(rows.get(index))
                && rows.get(index).couldBeHeader()
                && standsOverValues(rows, index);
    }

    private boolean isCommentOverHeader(int index) {
        return rows.get(index).isComment() && isHeaderOverValues(index + 1);
    }

    /** Whether the row lacks or repeats a name that a row of names right above it gives. */
    private boolean continuesHeader(int index) {
        SampleRow row = rows.get(index);
        List<String> names = IntStream.range(0, extent).mapToObj(row::cell).toList();
        return !row.belowBlank()
                && rows.subList(Math.max(0, index - 2), index).stream()
                        .filter(above -> above.filled() > 2 && above.couldBeHeader() && !above.isComment())
                        .anyMatch(above -> IntStream.range(0, extent)
                                .anyMatch(i -> !above.cell(i).isEmpty()
                                        && (names.get(i).isEmpty() || Collections.frequency(names, names.get(i)) > 1)));
    }

    /** A name does not come again among its column's values. */
    private boolean recursBelow(int index) {
        SampleRow row = rows.get(index);
        return rows.stream()
                .skip(index + 1L)
                .filter(below -> !below.cells().equals(row.cells()))
                .anyMatch(below -> IntStream.range(0, extent)
                        .anyMatch(i -> !row.cell(i).isEmpty() && row.cell(i).equals(below.cell(i))));
    }

    /** Whether the row is as wide as the table and mostly filled. */
    private boolean spansTable(SampleRow row) {
        return row.extent() <= width && row.width() >= extent && row.filled() * 2 > extent;
    }

    /** Whether the row is one of "Exported, 2026-03-01" and its like, above a table that is just as narrow. */
    private boolean isLabelled(int index) {
        SampleRow first = rows.get(0);
        boolean label = first.cell(0).endsWith(":") || first.cell(0).startsWith("# ") || !first.couldBeHeader();
        int afterBlank = 1;
        while (afterBlank < rows.size() && !rows.get(afterBlank).belowBlank()) {
            afterBlank++;
        }
        return label
                && index < afterBlank
                && afterBlank < rows.size()
                && rows.get(index).filled() <= 2
                && rows.get(afterBlank).couldBeHeader()
                && standsOverValues(rows, afterBlank);
    }

    private boolean isTitled(int candidate) {
        List<SampleRow> above = rows.subList(0, candidate);
        SampleRow first = rows.get(0);
        boolean lone = above.stream().allMatch(row -> row.extent() == 1);
        if (lone) {
            boolean sentence = first.cell(0).matches("(?s)[#`].*|.*:.*|\\S+ \\S+ .*|.* .*\\d.*");
            boolean wide = extent > 2
                    && ((first.width() > 1 && !recursBelow(candidate))
                            || first.cell(0).contains(" "));
            boolean separated = first.width() == 1 && quotedInValues;
            return sentence
                    || rows.get(candidate).belowBlank()
                    || standsOverValues(rows, candidate)
                    || ((wide || separated) && !rows.get(candidate).isSpaced());
        }
        // A header that is narrower than its rows, or has blanks, must not be taken for a title above a row of words.
        boolean sparse = above.stream().allMatch(row -> row.filled() <= 2) && extent > 4;
        return rows.get(candidate).belowBlank()
                || standsOverValues(rows, candidate)
                || (sparse && !first.couldBeHeader());
    }

    /** Whether the first row of data looks like more names, or like units. */
    static boolean hasSecondRow(SampleRow header, List<SampleRow> data) {
        if (data.size() < 2) {
            return false;
        }
        SampleRow first = data.get(0);
        boolean repeatsAName = !first.cells().equals(header.cells())
                && IntStream.range(0, first.width())
                        .anyMatch(i -> !first.cell(i).isEmpty()
                                && !first.isValue(i)
                                && first.cell(i).equals(header.cell(i)));
        // Statistics offices write ** or .. for a value that they withhold.
        return (repeatsAName || !first.hasValues())
                && wordsOverValues(data, 0).anyMatch(word -> !word.matches("[-*.:?]+"));
    }

    /** Whether some column has a word in this row and nothing but numbers or dates below it. */
    static boolean standsOverValues(List<SampleRow> rows, int index) {
        return wordsOverValues(rows, index).findAny().isPresent();
    }

    private static Stream<String> wordsOverValues(List<SampleRow> rows, int index) {
        SampleRow header = rows.get(index);
        List<SampleRow> below = rows.subList(index + 1, rows.size());
        return IntStream.range(0, header.width())
                .filter(column -> {
                    long values =
                            below.stream().filter(row -> row.isValue(column)).count();
                    String name = header.cell(column);
                    return !ValueParsers.isMissing(name)
                            && !header.isValue(column)
                            && values > 0
                            && values * 2 >= below.size();
                })
                .mapToObj(header::cell);
    }
}
