# A shop's raw exports, with duplicates and bad rows, to five tables for reports. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: shop
spec:
  lake:
    path: lake
  parameters:
    landing: data

  # Only a cluster uses these. There, relative paths start from /pipeline.
  volumes:
    - {name: shop, persistentVolumeClaim: {claimName: shop}}
  volumeMounts:
    - {name: shop, mountPath: /pipeline}
  driver: {memory: 1g, cpuRequest: 250m}
  executors: {max: 1, memory: 1g, cpuRequest: 250m}
  sparkConf:
    spark.sql.shuffle.partitions: 2

  bronze:
    - name: customers
      source: {format: csv, path: "${landing}/customers"}
    - name: products
      source: {format: json, path: "${landing}/products"}
    - name: orders
      source: {format: csv, path: "${landing}/orders"}
    - name: order_items
      source: {format: csv, path: "${landing}/order_items"}

  silver:
    - name: customers
      from: bronze.customers
      columns:
        - {name: customer_id, type: bigint}
        - {name: customer, from: name}
        - {name: email}
        - {name: segment}
        - {name: updated_at, type: timestamp}
      expect:
        - {name: has_email, check: "email LIKE '%@%'"}
      write: {mode: merge, keys: [customer_id], sequenceBy: [updated_at]}

    - name: products
      from: bronze.products
      columns:
        - {name: product_id, type: bigint}
        - {name: product, from: name}
        - {name: category}
        - {name: price, type: "decimal(10,2)"}
      expect:
        - {name: positive_price, check: price > 0}
      write: {mode: merge, keys: [product_id]}

    - name: orders
      from: bronze.orders
      columns:
        - {name: order_id, type: bigint}
        - {name: customer_id, type: bigint}
        - {name: order_date, type: date, format: dd.MM.yyyy}
        - {name: status}
        - {name: updated_at, type: timestamp}
      expect:
        - name: known_customer
          references: {table: silver.customers, columns: [customer_id]}
      write: {mode: merge, keys: [order_id], sequenceBy: [updated_at]}

    - name: order_items
      from: bronze.order_items
      columns:
        - {name: order_id, type: bigint}
        - {name: line, type: int}
        - {name: product_id, type: bigint}
        - {name: quantity, type: int}
        - {name: unit_price, type: "decimal(10,2)", from: Unit Price}
      steps:
        - derive: ["quantity * unit_price AS revenue"]
      expect:
        - {name: positive_quantity, check: quantity > 0, tolerance: 5%}
      write: {mode: merge, keys: [order_id, line]}

    - name: sales
      description: One row for each item of an order that was not cancelled.
      from: silver.order_items
      steps:
        - join: {with: silver.orders, using: [order_id]}
        - filter: status <> 'cancelled'
        - join: {with: silver.customers, using: [customer_id]}
        - join: {with: silver.products, using: [product_id]}
        - select: [order_id, order_date, customer_id, customer, segment, product, category, quantity, revenue]

  gold:
    - name: revenue_by_segment
      from: silver.sales
      steps:
        - aggregate:
            by: [segment]
            compute: ["count(DISTINCT order_id) AS orders", "sum(revenue) AS revenue"]

    - name: sales_by_category
      sql: SELECT category, sum(quantity) AS units, sum(revenue) AS revenue FROM silver.sales GROUP BY ALL

    - name: monthly_trend
      sql: |
        SELECT trunc(order_date, 'month') AS month,
               sum(revenue) AS revenue,
               sum(revenue) - lag(sum(revenue)) OVER (ORDER BY trunc(order_date, 'month')) AS change
        FROM silver.sales
        GROUP BY trunc(order_date, 'month')

    - name: top_products
      from: silver.sales
      steps:
        - aggregate: {by: [category, product], compute: ["sum(revenue) AS revenue"]}
        - window: {partitionBy: [category], orderBy: [revenue DESC, product], compute: ["row_number() AS rank"]}
        - filter: rank <= 3

    - name: top_customers
      sql: |
        SELECT customer_id, customer, segment, count(DISTINCT order_id) AS orders, sum(revenue) AS revenue
        FROM silver.sales
        GROUP BY ALL
        ORDER BY revenue DESC, customer_id
        LIMIT 10
