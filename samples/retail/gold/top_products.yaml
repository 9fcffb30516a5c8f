from: gold.product_totals
steps:
  - window: {partitionBy: [category], orderBy: [revenue DESC, product], compute: [row_number() AS rank]}
  - filter: rank <= 3
