apiVersion: v2
name: medallion
description: Runs Spark lakehouse pipelines that are declared as Kubernetes resources
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.30.0-0"
