SELECT customer_id, min(order_date) AS first_order, max(order_date) AS last_order, count(*) AS orders, sum(revenue) AS revenue
FROM silver.baskets
GROUP BY customer_id
