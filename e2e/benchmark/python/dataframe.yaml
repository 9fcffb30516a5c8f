# An overlay of shop.yaml: its gold table, written with the DataFrame API.
spec:
  gold:
    - name: daily_revenue
      sql: null
      python: |
        from pyspark.sql import functions as F
        def table(spark, parameters):
            days = spark.table("silver.orders").groupBy(F.to_date("updated_at").alias("day"), "category")
            return days.agg(F.count("*").alias("orders"), F.sum("revenue").alias("revenue"))
