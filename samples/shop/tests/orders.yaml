tests:
  - name: the latest row of an order wins, and an unknown customer's is quarantined
    table: silver.orders
    given:
      bronze.orders:
        - {order_id: 1, customer_id: 7, order_date: 01.03.2026, status: shipped, updated_at: 2026-03-02 09:00:00}
        - {order_id: 1, customer_id: 7, order_date: 01.03.2026, status: placed, updated_at: 2026-03-01 09:00:00}
        - {order_id: 2, customer_id: 8, order_date: 01.03.2026, status: placed, updated_at: 2026-03-01 10:00:00}
      silver.customers:
        - {customer_id: 7}
    expect:
      - {order_id: 1, order_date: 2026-03-01, status: shipped}
    violations: {known_customer: 1}

  - name: an order counts once, however many items it has
    table: gold.revenue_by_segment
    given:
      silver.sales:
        - {order_id: 1, segment: Consumer, revenue: 10.50}
        - {order_id: 1, segment: Consumer, revenue: 2.00}
    expect:
      - {segment: Consumer, orders: 1, revenue: 12.5}
