package dev.medallion.engine.transform;

import dev.medallion.api.table.TableSpec;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.types.Columns;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Checks {@code describe}. A wrong name is no error, since a source's column may be yet to come. */
public final class Descriptions {
    private Descriptions() {}

    /** A line for each described name that is none of the rows' columns. */
    public static List<String> unknown(TableSpec table, Dataset<Row> rows) {
        return table.describe().keySet().stream()
                .filter(name -> Columns.lookUp(rows, name).isEmpty())
                .map(name -> "describe: there is no column '" + name + "'; "
                        + (table.write().omit().stream().anyMatch(name::equalsIgnoreCase)
                                ? "write.omit leaves it out"
                                : DidYouMean.hint(name, Columns.visible(rows))))
                .toList();
    }
}
