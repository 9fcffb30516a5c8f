SELECT customer_id, customer, email FROM silver.customers ANTI JOIN silver.customer_totals USING (customer_id)
