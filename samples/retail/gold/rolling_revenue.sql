SELECT order_date, sum(revenue) OVER (ORDER BY order_date RANGE BETWEEN 6 PRECEDING AND CURRENT ROW) AS last_7_days
FROM gold.daily_revenue
