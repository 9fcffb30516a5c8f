from: bronze.order_items
columns:
  - {name: order_id, type: bigint}
  - {name: line, type: int}
  - {name: product_id, type: bigint}
  - {name: quantity, type: int}
  - {name: unit_price, type: "decimal(10,2)", from: Unit Price}
expect:
  - {name: positive_quantity, check: quantity > 0, tolerance: 5%}
write: {mode: merge, keys: [order_id, line]}
