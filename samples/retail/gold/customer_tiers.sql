SELECT customer_id, customer,
       CASE WHEN recency + frequency + spend >= 12 THEN 'loyal' WHEN recency <= 2 THEN 'lapsing' ELSE 'regular' END AS tier
FROM gold.customer_scores JOIN silver.customers USING (customer_id)
