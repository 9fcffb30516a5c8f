from collections.abc import Mapping

from churn_features import log_basket
from pyspark.sql import DataFrame, SparkSession


def table(spark: SparkSession, parameters: Mapping[str, str]) -> DataFrame:
    """Each row gives its own, so a run takes only the new ones."""
    customers = spark.table("bronze.customers")
    return customers.select(
        "customer_id", log_basket("spent", "orders").alias("log_basket"), "days_since_order", "churned"
    )
