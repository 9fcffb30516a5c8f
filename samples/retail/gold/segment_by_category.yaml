from: silver.sales
steps:
  - pivot: {by: [segment], column: category, values: [Books, Electronics, Home, Outdoor], compute: [sum(revenue)]}
