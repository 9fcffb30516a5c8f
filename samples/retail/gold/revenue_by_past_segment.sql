-- By the segment that the customer was in on the day of the order.
SELECT coalesce(h.segment, 'Unknown') AS segment, sum(b.revenue) AS revenue
FROM silver.baskets b
LEFT JOIN silver.customer_history h
  ON h.customer_id = b.customer_id AND h._valid_from <= b.order_date AND (h._valid_to > b.order_date OR h._is_current)
GROUP BY ALL
