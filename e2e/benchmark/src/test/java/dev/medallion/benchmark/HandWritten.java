package dev.medallion.benchmark;

import io.delta.tables.DeltaTable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The hand-written job, on stock Spark and Delta settings: {@code stock|checked LANDING LAKE}. */
public final class HandWritten {
    private HandWritten() {}

    public static void main(String[] arguments) {
        SparkSession spark = SparkSession.builder()
                .master("local[*]")
                .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
                .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
                .getOrCreate();
        writeTables(spark, Shape.WIDE, arguments[0].equals("checked"), arguments[1], arguments[2]);
        spark.stop();
    }

    /** @param checked whether to count each rule's violations and write a quarantine too */
    static void writeTables(SparkSession spark, Shape shape, boolean checked, String landing, String lake) {
        ingested(spark, landing).write().format("delta").save(lake + "/bronze/orders");
        Dataset<Row> typed = typed(spark.read().format("delta").load(lake + "/bronze/orders"), shape);
        if (checked) {
            shape.rules.forEach(rule -> System.out.println(
                    rule + ": " + typed.filter("NOT (" + rule + ")").count()));
            typed.filter("NOT (" + shape.valid() + ")")
                    .write()
                    .format("delta")
                    .save(lake + "/quarantine/silver_orders");
        }
        latest(typed, shape)
                .write()
                .format("delta")
                .option("delta.enableDeletionVectors", Boolean.getBoolean("benchmark.merges"))
                .save(lake + "/silver/orders");
        writeGold(spark, shape, lake);
    }

    /** Is told which file is new, and merges its rows. */
    static void merge(SparkSession spark, Shape shape, String file, String lake) {
        Dataset<Row> arrived = ingested(spark, file);
        arrived.write().format("delta").mode("append").save(lake + "/bronze/orders");
        DeltaTable.forPath(spark, lake + "/silver/orders")
                .as("old")
                .merge(latest(typed(arrived, shape), shape).as("new"), "old.order_id = new.order_id")
                .whenMatched("new.updated_at > old.updated_at")
                .updateAll()
                .whenNotMatched()
                .insertAll()
                .execute();
        writeGold(spark, shape, lake);
    }

    private static Dataset<Row> ingested(SparkSession spark, String path) {
        return spark.read()
                .option("header", true)
                .csv(path)
                .selectExpr("*", "_metadata.file_path AS _source_file", "now() AS _ingestion_time", "'run' AS _run_id");
    }

    private static Dataset<Row> typed(Dataset<Row> text, Shape shape) {
        return text.selectExpr(shape.typed.toArray(String[]::new)).selectExpr("*", "quantity * price AS revenue");
    }

    private static Dataset<Row> latest(Dataset<Row> typed, Shape shape) {
        return typed.filter(shape.valid())
                .selectExpr("*", "row_number() OVER (PARTITION BY order_id ORDER BY updated_at DESC) AS rank")
                .filter("rank = 1")
                .drop("rank");
    }

    private static void writeGold(SparkSession spark, Shape shape, String lake) {
        spark.read().format("delta").load(lake + "/silver/orders").createOrReplaceTempView("orders");
        spark.sql("SELECT " + shape.gold + " FROM orders GROUP BY ALL")
                .write()
                .format("delta")
                .mode("overwrite")
                .save(lake + "/gold/daily_revenue");
    }
}
