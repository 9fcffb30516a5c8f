"""The shop's tables in Spark Declarative Pipelines: plain Parquet, and nothing checked."""

import os

from pyspark import pipelines as dp
from pyspark.sql import SparkSession

spark = SparkSession.active()


@dp.materialized_view
def bronze():
    return (
        spark.read.option("header", True)
        .csv(os.environ["LANDING"])
        .selectExpr("*", "_metadata.file_path AS _source_file", "now() AS _ingestion_time", "'run' AS _run_id")
    )


@dp.materialized_view
def silver():
    return (
        spark.table("bronze")
        .selectExpr(*os.environ["TYPED"].split(";"))
        .selectExpr("*", "quantity * price AS revenue")
        .filter(os.environ["VALID"])
        .selectExpr("*", "row_number() OVER (PARTITION BY order_id ORDER BY updated_at DESC) AS rank")
        .filter("rank = 1")
        .selectExpr("* EXCEPT (rank)")  # drop() would resolve bronze before it exists.
    )


@dp.materialized_view
def gold():
    return spark.sql(
        "SELECT date(updated_at) AS day, category, count(*) AS orders, sum(revenue) AS revenue FROM silver GROUP BY ALL"
    )
