# A lake on S3, so the pods need no volume. The credentials come from a Secret:
#   kubectl create secret generic s3-lake --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=... \
#     --from-literal=AWS_REGION=eu-west-1
# For a store other than Amazon's, add AWS_ENDPOINT_URL. The rows are made up, so a bucket is all that it needs.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: s3-lake
spec:
  parameters:
    bucket: lake
  lake:
    path: s3a://${bucket}/s3-lake
  envFrom:
    - secretRef: {name: s3-lake}
  driver: {memory: 1g, cpuRequest: 250m}
  executors: {max: 1, memory: 1g, cpuRequest: 250m}

  bronze:
    - name: readings
      sql: SELECT id, id % 3 AS sensor, id % 50 - 1 AS celsius FROM range(1000)
      expect:
        - {name: not_frozen, check: celsius >= 0}
  gold:
    - name: by_sensor
      sql: SELECT sensor, count(*) AS readings, max(celsius) AS highest FROM bronze.readings GROUP BY sensor
      export:
        - {format: csv, path: "s3a://${bucket}/s3-lake-reports/by_sensor.csv"}
