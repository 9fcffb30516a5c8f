import statistics
from collections.abc import Mapping
from decimal import Decimal

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F


def spread(prices: list[Decimal]) -> float:
    return round(float(statistics.pstdev(prices) / statistics.mean(prices)), 3)


def table(spark: SparkSession, parameters: Mapping[str, str]) -> DataFrame:
    """How much the prices within a category vary, by a plain Python UDF."""
    prices = spark.table("silver.products").groupBy("category").agg(F.sort_array(F.collect_list("price")).alias("all"))
    return prices.select("category", F.udf(spread, "double")("all").alias("spread"))
