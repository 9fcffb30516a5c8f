# For the tutorial: a claim for its files and its lake, and a pod through which `kubectl cp` reaches them.
apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: store}
spec:
  accessModes: [ReadWriteOnce]
  resources: {requests: {storage: 1Gi}}
---
apiVersion: v1
kind: Pod
metadata: {name: store-files}
spec:
  terminationGracePeriodSeconds: 0
  securityContext: {runAsNonRoot: true, fsGroup: 185, seccompProfile: {type: RuntimeDefault}}
  volumes: [{name: files, persistentVolumeClaim: {claimName: store}}]
  containers:
    - name: files
      # The chart's runtime.image. Change it if you pushed the images to a registry.
      image: localhost/medallion-runtime:dev
      command: [sleep, "3600"]
      volumeMounts: [{name: files, mountPath: /files}]
      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
