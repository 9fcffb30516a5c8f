export:
  - {format: csv, path: out/category_months.csv, options: {escapeFormulas: true}}
