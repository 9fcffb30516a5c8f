SELECT order_date, count(*) AS orders, sum(revenue) AS revenue FROM silver.baskets GROUP BY order_date
