import numpy as np
import pandas as pd
from pyspark.sql.functions import pandas_udf

COLUMNS = ["log_basket", "days_since_order"]


@pandas_udf("double")
def log_basket(spent: pd.Series, orders: pd.Series) -> pd.Series:
    return np.log1p(spent / orders).round(6)
