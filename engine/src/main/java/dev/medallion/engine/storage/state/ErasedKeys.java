package dev.medallion.engine.storage.state;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;

import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.storage.JsonFile;
import dev.medallion.engine.storage.Lake;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The keys that were erased from a table, and stay out of it. No refresh or restore touches their file. */
public record ErasedKeys(int format, List<KeyDigests> erasures) {
    public static final ErasedKeys NONE = new ErasedKeys(TableState.FORMAT, List.of());

    private static JsonFile<ErasedKeys> file(Lake lake, TableName table) {
        return new JsonFile<>(lake.files(), lake.state(table, "erased.json"), ErasedKeys.class);
    }

    public static ErasedKeys of(Lake lake, TableName table) {
        return file(lake, table).read().orElse(NONE);
    }

    public static void add(Lake lake, TableName table, KeyDigests keys) throws IOException {
        file(lake, table)
                .write(new ErasedKeys(
                        TableState.FORMAT,
                        Stream.concat(of(lake, table).erasures.stream(), Stream.of(keys))
                                .distinct()
                                .toList()));
    }

    /** A source's rows without the erased ones, before anything stores or counts them. */
    public Dataset<Row> withoutIngested(Dataset<Row> rows) {
        Dataset<Row> kept = rows;
        for (KeyDigests keys : erasures) {
            List<String> columns = Stream.ofNullable(keys.sourceColumn()).toList();
            Column erased = keys.in(rows, columns);
            kept = kept.filter(not(
                    Columns.has(rows, Columns.MALFORMED)
                            ? erased.or(keys.inRecord(col(Columns.MALFORMED), columns))
                            : erased));
        }
        return kept;
    }

    /** The table's own rows without the erased ones. */
    public Dataset<Row> without(Dataset<Row> rows) {
        Dataset<Row> kept = rows;
        for (KeyDigests keys : erasures) {
            if (keys.sourceColumn() == null
                    && Columns.lookUp(rows, keys.column()).isEmpty()) {
                throw TableFailure.definition("keys were erased by the column " + keys.column()
                        + ", and without it their rows would come back; keep that column");
            }
            kept = kept.filter(not(keys.in(rows, List.of(keys.column()))));
        }
        return kept;
    }

    /** Rejected rows without the erased ones. */
    public Dataset<Row> withoutRecords(Dataset<Row> rows, String record) {
        return erasures.stream()
                .map(keys -> keys.inRecord(col(record), List.of(keys.column())))
                .reduce(Column::or)
                .map(erased -> rows.filter(not(erased)))
                .orElse(rows);
    }
}
