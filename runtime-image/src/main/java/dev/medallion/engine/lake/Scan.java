package dev.medallion.engine.lake;

import dev.medallion.engine.frame.Origin;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Rows in storage. */
public interface Scan {
    Dataset<Row> rows();

    /** The rows with these origin columns in view. */
    Dataset<Row> rowsWithOrigin(List<Origin> wanted);

    long count();

    /** About how much storage the rows take; 0 if that is not known. */
    long bytes();
}
