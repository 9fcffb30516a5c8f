package dev.medallion.engine.run.profile;

import dev.medallion.engine.base.parse.ValueParsers;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.TextNormalizer;
import dev.medallion.engine.base.types.TypeWidening;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * What a sample shows of a column.
 *
 * @param type as DDL; null to keep the input's
 * @param doubt a sentence on why it stays text, where a person can settle that
 * @param cells each row's value, as text
 * @param values those that occur, as text
 */
public record ColumnProfile(
        String name,
        @Nullable String type,
        @Nullable String format,
        @Nullable String doubt,
        List<String> cells,
        Set<String> values) {
    public static final int SAMPLE_ROWS = 50_000;

    /** The share of the rows that have a value; 0 without rows. */
    public double filledShare() {
        return cells.stream().filter(values::contains).count() / (double) Math.max(1, cells.size());
    }

    /** One for each column but the engine's own. */
    public static List<ColumnProfile> of(Dataset<Row> rows) {
        List<String> names = Columns.content(rows);
        Column[] asText = names.stream()
                .map(name -> functions.substring(Columns.column(name).cast("string"), 1, 200))
                .toArray(Column[]::new);
        List<Row> sample = names.isEmpty() ? List.of() : rows.select(asText).takeAsList(SAMPLE_ROWS);
        return IntStream.range(0, names.size())
                .mapToObj(i -> of(
                        rows.schema().apply(names.get(i)),
                        sample.stream()
                                .map(row -> row.isNullAt(i) ? "" : TextNormalizer.trim(row.getString(i)))
                                .toList()))
                .toList();
    }

    private static ColumnProfile of(StructField field, List<String> cells) {
        List<String> present =
                cells.stream().filter(cell -> !ValueParsers.isMissing(cell)).toList();
        Set<String> values = Set.copyOf(present);
        TypeGuess guess = field.dataType().equals(DataTypes.StringType)
                ? TypeGuess.of(present)
                : new TypeGuess(
                        TypeWidening.isNested(field.dataType())
                                ? null
                                : field.dataType().simpleString(),
                        null,
                        null);
        return new ColumnProfile(field.name(), guess.type(), guess.format(), guess.doubt(), cells, values);
    }
}
