package dev.medallion.sample;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.regexp_replace;

import dev.medallion.extension.CustomStep;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Replaces all but the last {@code keep} characters of {@code column} with asterisks. */
public final class MaskColumn implements CustomStep {
    @Override
    public Dataset<Row> apply(Dataset<Row> input, Map<String, String> options) {
        String column = Objects.requireNonNull(options.get("column"), "set the option column");
        int keep = Integer.parseInt(options.getOrDefault("keep", "0"));
        return input.withColumn(column, regexp_replace(col(column), ".(?=.{" + keep + "})", "*"));
    }

    @Override
    public boolean isRepeatable() {
        return true;
    }
}
