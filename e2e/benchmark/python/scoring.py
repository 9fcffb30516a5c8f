"""The code that both sides run."""

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import pandas_udf
from pyspark.sql.types import DoubleType


@pandas_udf(DoubleType())
def score(amount: pd.Series, code: pd.Series) -> pd.Series:
    return np.log1p(amount) * code.str.len()


def scored(spark: SparkSession, rows: int) -> DataFrame:
    orders = spark.range(rows).selectExpr("id", "id % 9973 / 7 AS amount", "concat('P-', id % 5000) AS code")
    return orders.withColumn("score", score("amount", "code"))
