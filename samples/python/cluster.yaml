# An overlay for a cluster whose claim `churn` holds the folder data:
#   medallion render pipeline.yaml --overlay cluster.yaml | kubectl apply -f -
spec:
  volumes: [{name: files, persistentVolumeClaim: {claimName: churn}}]
  volumeMounts: [{name: files, mountPath: /pipeline}]
  driver: {memory: 1g, cpuRequest: 250m}
  executors: {max: 1, cores: 1, memory: 1g, cpuRequest: 250m}
