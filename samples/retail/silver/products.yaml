from: bronze.products
columns:
  - {name: product_id, type: bigint}
  - {name: product, from: name}
  - {name: category}
  - {name: price, type: "decimal(10,2)"}
expect:
  - {name: positive_price, check: price > 0}
write: {mode: merge, keys: [product_id]}
