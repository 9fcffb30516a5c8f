from: bronze.orders
columns:
  - {name: order_id, type: bigint}
  - {name: customer_id, type: bigint}
  - {name: order_date, type: date, format: dd.MM.yyyy}
  - {name: status}
  - {name: updated_at, type: timestamp}
expect:
  - {name: known_customer, references: {table: silver.customers, columns: [customer_id]}}
write: {mode: merge, keys: [order_id], sequenceBy: [updated_at]}
