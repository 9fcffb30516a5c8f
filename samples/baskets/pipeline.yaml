# Units by product and month as a pivot, and which products are bought together. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: baskets
spec:
  lake:
    path: lake
  bronze:
    - name: lines
      source: {format: csv, path: data, schema: "basket int, month string, product string, units int"}

  gold:
    - name: units_by_month
      from: bronze.lines
      steps:
        - pivot: {by: [product], column: month, values: [jan, feb], compute: [sum(units)]}

    - name: affinity
      description: Lift above 1 means that two products share a basket more often than chance would have it.
      sql: |
        WITH bought AS (SELECT DISTINCT basket, product FROM bronze.lines),
             alone AS (SELECT product, count(*) AS baskets FROM bought GROUP BY product),
             pairs AS (SELECT a.product, b.product AS partner, count(*) AS baskets
                       FROM bought a JOIN bought b ON a.basket = b.basket AND a.product < b.product
                       GROUP BY ALL)
        SELECT pairs.*,
               round(pairs.baskets * (SELECT count(DISTINCT basket) FROM bought) / (a.baskets * b.baskets), 2) AS lift
        FROM pairs JOIN alone a ON a.product = pairs.product JOIN alone b ON b.product = pairs.partner
