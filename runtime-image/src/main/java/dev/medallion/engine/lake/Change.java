package dev.medallion.engine.lake;

import dev.medallion.engine.frame.Frames;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Rows to add to a table, and those that go in the same commit. */
public record Change(Dataset<Row> rows, Removal removal) {
    public sealed interface Removal {}

    public record Nothing() implements Removal {}

    /** All rows go, and the schema becomes that of the new ones. */
    public record Everything() implements Removal {}

    /** The rows go whose values in the columns of {@code keys} occur there. */
    public record Matching(Dataset<Row> keys) implements Removal {}

    public static Change append(Dataset<Row> rows) {
        return new Change(rows, new Nothing());
    }

    public static Change overwrite(Dataset<Row> rows) {
        return new Change(rows, new Everything());
    }

    public static Change replace(Dataset<Row> keys, Dataset<Row> rows) {
        return new Change(rows, new Matching(keys));
    }

    /** The table as it would be after this change. */
    public Dataset<Row> preview(StoredTable table) {
        if (removal instanceof Everything || !table.exists()) {
            return rows;
        }
        return Frames.union(
                removal instanceof Matching matching ? Frames.notMatching(table.rows(), matching.keys()) : table.rows(),
                rows);
    }
}
