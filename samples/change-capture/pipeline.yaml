# A replica of a database table, from its log of inserts, updates and deletes in any order. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: change-capture
spec:
  lake:
    path: lake
  bronze:
    - name: account_changes
      source: {format: json, path: data}

  silver:
    - name: accounts
      from: bronze.account_changes
      steps:
        - select:
            - "coalesce(after.id, before.id) AS id"
            - after.plan AS plan
            - "CAST(after.balance AS decimal(12,2)) AS balance"
            - op
            - lsn
      expect:
        - {name: known_operation, check: "op IN ('c', 'u', 'd')"}
      write: {mode: merge, keys: [id], sequenceBy: [lsn], deleteWhen: op = 'd'}

  gold:
    - name: balance_by_plan
      sql: SELECT plan, count(*) AS accounts, sum(balance) AS balance FROM silver.accounts GROUP BY plan
      export:
        - {format: csv, path: out/balance_by_plan.csv, options: {escapeFormulas: true}}
