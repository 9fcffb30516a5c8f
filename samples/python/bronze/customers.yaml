source:
  format: csv
  path: data/customers
  schema: customer_id int, orders int, spent double, days_since_order int, churned boolean
