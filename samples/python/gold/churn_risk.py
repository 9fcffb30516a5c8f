from collections.abc import Mapping

import pandas as pd
from churn_features import COLUMNS
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import pandas_udf, struct
from sklearn.linear_model import LogisticRegression


def table(spark: SparkSession, parameters: Mapping[str, str]) -> DataFrame:
    """It reads rows in order to train, so the engine always gives it all of them."""
    features = spark.table("silver.features")
    known = pd.DataFrame(features.where("churned IS NOT NULL").orderBy("customer_id").toPandas())
    model = spark.sparkContext.broadcast(LogisticRegression().fit(known[COLUMNS], known["churned"]))

    @pandas_udf("double")
    def risk(rows: pd.DataFrame) -> pd.Series:
        return pd.Series(model.value.predict_proba(rows)[:, 1]).round(2)

    return features.where("churned IS NULL").select("customer_id", risk(struct(*COLUMNS)).alias("risk"))
