apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata: {name: scores}
spec:
  lake: {path: lake}
  parameters: {rows: "1"}
  include: [scoring.py]
  gold:
    - name: scores
      python: |
        from scoring import scored
        def table(spark, parameters):
            return scored(spark, int(parameters["rows"]))
