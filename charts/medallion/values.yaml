# Namespaces where pipelines run. Each gets the drivers' service account. Empty: the release's own.
pipelineNamespaces: []

# A label selector for more namespaces, which the operator serves and sets up as they get the labels.
# With one, the release's own namespace is not served by default.
pipelineNamespaceSelector: {}

# Serve every namespace. One that is not listed above brings its own drivers' service account.
watchAllNamespaces: false

# The maximum number of active runs, over all pipelines. 0: no limit.
maxConcurrentRuns: 0

# Part of a spec that every pipeline starts from: env, envFrom, volumes, volumeMounts, sparkConf, and for driver and
# executors their podTemplate, cores, memory, cpuRequest, cpuLimit, disk, min and max.
pipelineDefaults: {}

# Turn off where another release, or another tool, owns the CRDs and the roles for their users.
crds:
  install: true

# Names of Secrets for pulling both images. They must exist in each namespace involved.
imagePullSecrets: []

runtime:
  # What drivers and executors run, unless a pipeline sets `image`.
  image: localhost/medallion-runtime:dev
  # The same for a pipeline that uses Python. `./build-images --python` builds it.
  pythonImage: localhost/medallion-runtime-python:dev
  # Makes a drain wait until a triggered run's driver has ended.
  disruptionBudget: false
  serviceAccount:
    name: medallion-driver
    # For example, the cloud identity that may read and write the lake.
    annotations: {}
    # More annotations, by namespace, so that each tenant has an identity of its own.
    annotationsByNamespace: {}

operator:
  image: localhost/medallion-operator:dev
  # More than one needs leader election: the others stand by.
  replicas: 1
  leaderElection: true
  logLevel: INFO
  jsonLogs: true
  javaOptions: ""
  resources:
    requests: {cpu: 100m, memory: 384Mi}
    limits: {memory: 512Mi}
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""

notify:
  # Where pipelines may post, by name. Each address is in a Secret of the release's namespace. For example:
  #   data-team: {type: slack, secret: data-team-webhook, key: url}
  channels: {}

monitoring:
  # These three need the CRDs of the Prometheus operator. The PodMonitor scrapes Spark's own metrics from drivers.
  serviceMonitor: false
  podMonitor: false
  alerts: false
  # Labels by which your Prometheus selects the three.
  labels: {}
  # A ConfigMap for Grafana's sidecar.
  dashboard: false

# Spark's UI for runs that have ended. It has no login, and shows every tenant's runs.
historyServer:
  enabled: false
  # A folder that exists. Every pipeline writes its event log there.
  logDirectory: ""
  # What the server needs to read that folder.
  sparkConf: {}
  env: []
  envFrom: []
  volumes: []
  volumeMounts: []
  serviceAccountAnnotations: {}
  podLabels: {}
  resources:
    requests: {cpu: 100m, memory: 1Gi}
    limits: {memory: 1Gi}

# Admits to a pipeline's pods only other pipeline pods of the namespace, and to the operator only its HTTP port.
networkPolicy:
  enabled: false
  # More rules, as in a NetworkPolicy, for what may reach a run's pods.
  ingress: []
  egress:
    # Lets pods reach only DNS, ports 443 and 6443 for the API server, and each other.
    enabled: false
    # More rules, for the lake, databases and brokers.
    rules: []
