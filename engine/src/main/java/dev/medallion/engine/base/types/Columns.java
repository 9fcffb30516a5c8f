package dev.medallion.engine.base.types;

import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Column names as plain text: a dot, a space or a backtick in one means nothing. */
public final class Columns {
    public static final String SOURCE_FILE = "_source_file";
    public static final String INGESTION_TIME = "_ingestion_time";
    public static final String RUN_ID = "_run_id";

    /** The columns that say how a row arrived rather than what it is. */
    public static final List<String> INGESTION = List.of(SOURCE_FILE, INGESTION_TIME, RUN_ID);

    /** True for a message without a value, where the source asks for it. */
    public static final String TOMBSTONE = "_kafka_tombstone";

    /** What a row from Kafka keeps of its message, besides the value. */
    public static final List<String> MESSAGE = List.of(
            "_kafka_key",
            "_kafka_topic",
            "_kafka_partition",
            "_kafka_offset",
            "_kafka_timestamp",
            "_kafka_headers",
            Columns.TOMBSTONE);

    /** The start of each name that the engine uses for its own work. */
    public static final String INTERNAL = "_medallion_";

    /** A source's record as it was written if it is malformed, else null. */
    public static final String MALFORMED = INTERNAL + "malformed";

    private Columns() {}

    public static Column column(String name) {
        return ColumnNames.column(name);
    }

    public static Column[] columns(List<String> names) {
        return names.stream().map(Columns::column).toArray(Column[]::new);
    }

    /** The columns that are the user's. */
    public static List<String> visible(Dataset<Row> rows) {
        return Arrays.stream(rows.columns())
                .filter(name -> !name.startsWith(INTERNAL))
                .toList();
    }

    /** The user's columns without the ingestion columns. */
    public static List<String> content(Dataset<Row> rows) {
        return visible(rows).stream().filter(name -> !INGESTION.contains(name)).toList();
    }

    public static boolean has(Dataset<Row> rows, String name) {
        return Arrays.asList(rows.columns()).contains(name);
    }

    /** The column with this name as the rows spell it, whatever the letter case. */
    public static Optional<String> lookUp(Dataset<Row> rows, String name) {
        return has(rows, name)
                ? Optional.of(name)
                : visible(rows).stream()
                        .filter(known -> known.equalsIgnoreCase(name)
                                || ColumnNames.quoted(known).equalsIgnoreCase(name))
                        .findFirst();
    }

    public static String find(Dataset<Row> rows, String name) {
        return lookUp(rows, name)
                .orElseThrow(() -> TableFailure.definition(
                        "there is no column '" + name + "'; " + DidYouMean.hint(name, visible(rows))));
    }

    public static List<String> find(Dataset<Row> rows, List<String> names) {
        return names.stream().map(name -> find(rows, name)).toList();
    }

    public static void requireDistinct(Dataset<Row> rows) {
        var seen = new HashSet<String>();
        for (String name : rows.columns()) {
            if (!seen.add(name.toLowerCase(Locale.ROOT))) {
                throw TableFailure.definition(
                        "two columns are named '" + name + "'; keep one, or rename one, with a select step");
            }
        }
    }
}
