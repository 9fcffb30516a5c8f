package dev.medallion.engine.spark.sql;

import java.time.Instant;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Finds the rows for {@code VERSION AS OF} and {@code TIMESTAMP AS OF}. */
public interface TimeTravel {
    Dataset<Row> version(String table, long version);

    Dataset<Row> timestamp(String table, Instant time);
}
