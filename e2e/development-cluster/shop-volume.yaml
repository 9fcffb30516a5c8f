# The claim that samples/shop/pipeline.yaml mounts. `e2e/cluster up` fills in the folder.
apiVersion: v1
kind: PersistentVolume
metadata:
  name: shop
spec:
  capacity: {storage: 1Gi}
  accessModes: [ReadWriteMany]
  claimRef: {namespace: default, name: shop}
  hostPath: {path: "FOLDER"}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: shop
  namespace: default
spec:
  accessModes: [ReadWriteMany]
  volumeName: shop
  resources:
    requests: {storage: 1Gi}
