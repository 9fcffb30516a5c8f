SELECT trunc(order_date, 'month') AS month, count(*) AS orders, count_if(status = 'cancelled') AS cancelled
FROM silver.orders
GROUP BY ALL
