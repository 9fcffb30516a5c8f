SELECT product_id, product, category, sum(quantity) AS units, sum(revenue) AS revenue FROM silver.sales GROUP BY ALL
