"""The benchmark's three tables as plain Parquet, by DuckDB: what the machine can do.

Arguments: LANDING LAKE TYPED VALID GOLD, the last three in Spark's SQL.
"""

import re
import sys

import duckdb

landing, lake, typed, valid, gold = sys.argv[1:]
columns = ", ".join(re.sub(r"^(\w+)\((\w+)\)$", r"\2::\1 AS \2", column) for column in typed.split(";"))
db = duckdb.connect(config={"memory_limit": "4GB", "temp_directory": lake, "autoinstall_known_extensions": False})
db.read_csv(f"{landing}/first-*.csv", header=True, all_varchar=True, filename=True).select(
    "*, now()::timestamp AS _ingestion_time, 'run' AS _run_id"
).write_parquet(f"{lake}/bronze.parquet")
db.read_parquet(f"{lake}/bronze.parquet").select(columns).query(
    "typed",
    f"""SELECT *, quantity * price AS revenue FROM typed WHERE {valid}
    QUALIFY row_number() OVER (PARTITION BY order_id ORDER BY updated_at DESC) = 1""",
).write_parquet(f"{lake}/silver.parquet")
db.read_parquet(f"{lake}/silver.parquet").query("silver", f"SELECT {gold} FROM silver GROUP BY ALL").write_parquet(
    f"{lake}/gold.parquet"
)
