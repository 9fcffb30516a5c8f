SELECT a.product, b.product AS partner, count(DISTINCT order_id) AS orders
FROM silver.sales a JOIN silver.sales b USING (order_id)
WHERE a.product < b.product
GROUP BY ALL
