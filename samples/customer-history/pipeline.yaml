# Each version of each customer, from updates that arrive late and twice. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: customer-history
spec:
  lake:
    path: lake
  bronze:
    - name: updates
      source: {format: csv, path: data}

  silver:
    - name: customers
      from: bronze.updates
      columns:
        - {name: customer_id, type: bigint}
        - {name: city}
        - {name: tier}
        - {name: phone}
        - {name: changed_on, type: date}
      # A new phone number updates the open version; a new city or tier opens another.
      write: {mode: scd2, keys: [customer_id], sequenceBy: [changed_on], track: [city, tier]}

  gold:
    - name: tiers_on_1_march
      sql: |
        SELECT tier, count(*) AS customers
        FROM silver.customers
        WHERE _valid_from <= DATE '2026-03-01' AND (_is_current OR _valid_to > DATE '2026-03-01')
        GROUP BY tier
