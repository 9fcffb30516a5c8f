version: 2
updates:
  - package-ecosystem: maven
    directory: /
    schedule: {interval: monthly}
    groups:
      # The engine uses their internals, and each fits only some versions of the others.
      spark:
        patterns: ["org.apache.spark:*", "io.delta:*", "org.apache.iceberg:*", "org.apache.hadoop:*"]
      others:
        patterns: ["*"]
  - package-ecosystem: pip
    directories: [/python, /engine/src/test/python, /samples/python]
    schedule: {interval: monthly}
  - package-ecosystem: gomod
    directories: [/e2e/health-check, /test-servers/s3]
    schedule: {interval: monthly}
  - package-ecosystem: github-actions
    directory: /
    schedule: {interval: monthly}
