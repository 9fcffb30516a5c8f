# Features from a pandas UDF, and scores from a scikit-learn model.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata:
  name: churn
spec:
  lake: {path: lake}
  include: [bronze, silver, gold, churn_features.py]
  python:
    requirements: ["scikit-learn>=1.5"]
