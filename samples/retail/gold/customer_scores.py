from collections.abc import Mapping

from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as F


def table(spark: SparkSession, parameters: Mapping[str, str]) -> DataFrame:
    """Ranks customers from 1 to 5 by recency, frequency and spend."""
    measures = {"recency": "last_order", "frequency": "orders", "spend": "revenue"}
    scores = [F.ntile(5).over(Window.orderBy(column, "customer_id")).alias(name) for name, column in measures.items()]
    return spark.table("silver.customer_totals").select("customer_id", *scores)
