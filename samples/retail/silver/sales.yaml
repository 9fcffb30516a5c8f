description: One row for each item of an order that was not cancelled.
describe:
  revenue: Quantity times the price on the order.
expect:
  - {name: one_row_each, unique: [order_id, line]}
