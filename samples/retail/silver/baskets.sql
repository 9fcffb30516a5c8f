SELECT order_id, customer_id, order_date, month, sum(quantity) AS units, sum(revenue) AS revenue FROM silver.sales GROUP BY ALL
