expect:
  - {name: has_revenue, assert: sum(revenue) > 0}
