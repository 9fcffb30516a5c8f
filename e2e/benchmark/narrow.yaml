# The narrow pipeline. HandWritten.java and peer/limit.py build the same tables.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata: {name: shop}
spec:
  lake: {path: lake}
  parameters: {landing: orders}
  bronze:
    - name: orders
      source: {format: csv, path: "${landing}"}
  silver:
    - name: orders
      from: bronze.orders
      columns:
        - {name: order_id, type: bigint}
        - {name: customer_id, type: bigint}
        - {name: quantity, type: int}
        - {name: price, type: "decimal(10,2)"}
        - {name: status}
        - {name: updated_at, type: timestamp}
      steps:
        - derive: [quantity * price AS revenue]
      expect:
        - {name: positive_quantity, check: quantity > 0}
        - {name: positive_price, check: price > 0}
        - {name: has_customer, check: customer_id IS NOT NULL}
        - {name: has_time, check: updated_at IS NOT NULL}
        - {name: known_status, check: "status IN ('placed', 'shipped', 'delivered')"}
      write: {mode: merge, keys: [order_id], sequenceBy: [updated_at]}
  gold:
    - name: daily_revenue
      sql: SELECT date(updated_at) AS day, status, count(*) AS orders, sum(revenue) AS revenue, count(DISTINCT customer_id) AS customers FROM silver.orders GROUP BY ALL
