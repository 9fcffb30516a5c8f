package dev.medallion.cli;

import org.apache.spark.sql.SparkSession;

/** A program that knows Spark and Delta, but nothing of Medallion. It prints each table's number of rows. */
public final class PlainReader {
    private PlainReader() {}

    public static void main(String[] tables) {
        SparkSession spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.databricks.delta.snapshotPartitions", "1")
                .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
                .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
                .getOrCreate();
        for (String table : tables) {
            System.out.println("rows: "
                    + spark.read().format("delta").load(table).collectAsList().size());
        }
    }
}
