# A shop's warehouse as a project of 32 tables in SQL, YAML and Python files. It reads the made-up exports of the sample shop.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: retail
spec:
  lake: {path: lake}
  parameters: {landing: ../shop/data}
  include: [bronze, silver, gold]
  schedule: {cron: "0 5 * * *"}
