# A step and a SQL function written in Java; ./medallion builds their jar. The data is made up.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: custom-step
spec:
  lake:
    path: lake
  jars: [target/custom-step.jar]

  bronze:
    - name: payments
      source: {format: csv, path: data}

  silver:
    - name: payments
      from: bronze.payments
      steps:
        - derive: [has_check_digit(card) AS plausible]
        - custom: {class: dev.medallion.sample.MaskColumn, options: {column: card, keep: 4}}
