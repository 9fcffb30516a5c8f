SELECT order_id, customer_id, order_date FROM silver.orders WHERE status <> 'cancelled'
