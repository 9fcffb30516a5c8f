# Nested JSON events, unpacked into flat tables. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: web-events
spec:
  lake:
    path: lake
  bronze:
    - name: events
      source: {format: json, path: data}

  silver:
    - name: events
      from: bronze.events
      steps:
        - dedupe: {keys: [event_id]}
        - parseJson: {column: payload, schema: "page string, items array<struct<sku: string, quantity: int>>"}
        - flatten: [device, payload]
        - derive: ["to_timestamp(at) AS at"]

    - name: cart_items
      from: silver.events
      steps:
        - filter: type = 'cart'
        - explode: {column: payload_items, as: item}
        - flatten: [item]
        - select: [event_id, at, device_os_name AS os, item_sku AS sku, item_quantity AS quantity]

  gold:
    - name: units_by_os
      from: silver.cart_items
      steps:
        - aggregate: {by: [os], compute: [sum(quantity) AS units]}
