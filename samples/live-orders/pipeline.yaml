# Orders from Kafka meet customers from PostgreSQL in a lake on S3, and the revenue goes back to PostgreSQL.
# On a laptop the variables come from your shell; on a cluster, from the Secret:
#   KAFKA_SERVERS, DATABASE_URL, DATABASE_USER, DATABASE_PASSWORD,
#   AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION, and AWS_ENDPOINT_URL for a store other than Amazon's.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: live-orders
spec:
  mode: Continuous
  batchInterval: 10s
  freshness: 5m
  envFrom:
    - secretRef: {name: live-orders}
  lake:
    path: s3a://lake/live-orders
    # For Iceberg, with its catalog in the same database:
    # format: iceberg
    # catalog: {type: jdbc, uri: "${env:DATABASE_URL}", jdbc.user: "${env:DATABASE_USER}", jdbc.password: "${env:DATABASE_PASSWORD}"}

  bronze:
    - name: orders
      source:
        format: kafka
        schema: order_id bigint, customer_id bigint, amount decimal(10,2), updated_at timestamp
        options: {kafka.bootstrap.servers: "${env:KAFKA_SERVERS}", subscribe: orders}
      write: {maintain: {retain: 7d}}

    - name: customers
      source:
        format: jdbc
        cursor: updated_at
        options: {url: "${env:DATABASE_URL}", user: "${env:DATABASE_USER}", password: "${env:DATABASE_PASSWORD}", dbtable: customers}
      write: {mode: merge, keys: [customer_id], sequenceBy: [updated_at]}

  silver:
    - name: orders
      from: bronze.orders
      expect:
        - {name: positive_amount, check: amount > 0}
      write: {mode: merge, keys: [order_id], sequenceBy: [updated_at], maintain: {retain: 7d}}

  gold:
    - name: revenue_by_country
      sql: |
        SELECT country, count(*) AS orders, sum(amount) AS revenue
        FROM silver.orders JOIN bronze.customers USING (customer_id)
        GROUP BY country
      write: {maintain: {retain: 1d}}
      export:
        - format: jdbc
          options: {url: "${env:DATABASE_URL}", user: "${env:DATABASE_USER}", password: "${env:DATABASE_PASSWORD}", dbtable: revenue_by_country}
