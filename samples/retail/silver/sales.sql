SELECT order_id, line, order_date, trunc(order_date, 'month') AS month, customer_id, segment, product_id, product, category,
       quantity, quantity * unit_price AS revenue
FROM silver.order_items
JOIN silver.valid_orders USING (order_id)
JOIN silver.customers USING (customer_id)
JOIN silver.products USING (product_id)
