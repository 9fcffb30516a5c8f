apiVersion: v2
name: medallion
description: Runs Spark lakehouse pipelines that are declared as Kubernetes resources
type: application
# ./package puts in the version of the release.
version: 0.0.0
appVersion: dev
kubeVersion: ">=1.30.0-0"
