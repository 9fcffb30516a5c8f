SELECT trunc(first_order, 'month') AS cohort, month, count(DISTINCT customer_id) AS customers
FROM silver.baskets JOIN silver.customer_totals USING (customer_id)
GROUP BY ALL
