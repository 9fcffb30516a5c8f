# A join in which one key has nine rows in ten. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: skewed-join
spec:
  lake:
    path: lake
  sparkConf:
    # Spark would broadcast a table this small, and no key would be hot.
    spark.sql.autoBroadcastJoinThreshold: -1

  bronze:
    - name: clicks
      sql: SELECT id AS click_id, IF(id % 10 = 0, id DIV 10 % 1000, 0) AS page_id FROM range(100000)
    - name: pages
      sql: SELECT id AS page_id, IF(id = 0, 'home', 'article') AS kind FROM range(1000)

  silver:
    - name: clicks
      from: bronze.clicks
      steps:
        - join: {with: bronze.pages, using: [page_id], strategy: salted}

  gold:
    - name: clicks_by_kind
      sql: SELECT kind, count(*) AS clicks FROM silver.clicks GROUP BY kind
