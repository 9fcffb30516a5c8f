{{- $operator := .Values.operator }}
{{- if and (gt (int $operator.replicas) 1) (not $operator.leaderElection) }}
{{- fail "operator.replicas above 1 needs operator.leaderElection: true" }}
{{- end }}
{{- if and .Values.watchAllNamespaces .Values.pipelineNamespaceSelector }}
{{- fail "watchAllNamespaces and pipelineNamespaceSelector each choose the namespaces; set only one" }}
{{- end }}
{{- $defaults := deepCopy (.Values.pipelineDefaults | default dict) }}
{{- if (.Values.historyServer).enabled }}
{{- $eventLog := dict "spark.eventLog.enabled" "true" "spark.eventLog.dir" .Values.historyServer.logDirectory }}
{{- $defaults = merge $defaults (dict "sparkConf" $eventLog) }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "medallion.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "medallion.labels" . | nindent 4 }}
spec:
  replicas: {{ $operator.replicas }}
  {{- if not $operator.leaderElection }}
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  {{- end }}
  selector:
    matchLabels: {{- include "medallion.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "medallion.selector" . | nindent 8 }}
        {{- include "medallion.labels" . | nindent 8 }}
      annotations: {{- toYaml $operator.podAnnotations | nindent 8 }}
    spec:
      serviceAccountName: {{ include "medallion.operator" . }}
      enableServiceLinks: false
      {{- include "medallion.imagePullSecrets" . | nindent 6 }}
      {{- with $operator.priorityClassName }}
      priorityClassName: {{ quote . }}
      {{- end }}
      nodeSelector: {{- toYaml $operator.nodeSelector | nindent 8 }}
      tolerations: {{- toYaml $operator.tolerations | nindent 8 }}
      affinity: {{- toYaml $operator.affinity | nindent 8 }}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: operator
          image: {{ quote $operator.image }}
          env:
            {{- if not .Values.watchAllNamespaces }}
            - {name: MEDALLION_NAMESPACES, value: {{ include "medallion.namespaces" . | quote }}}
            {{- end }}
            {{- if $operator.leaderElection }}
            - {name: MEDALLION_LEASE, value: {{ include "medallion.operator" . | quote }}}
            {{- end }}
            {{- with $operator.javaOptions }}
            - {name: JDK_JAVA_OPTIONS, value: {{ quote . }}}
            {{- end }}
            {{- /* OpenShift admits only the group that it assigns to the namespace. */}}
            {{- if not (.Capabilities.APIVersions.Has "security.openshift.io/v1") }}
            - {name: MEDALLION_FS_GROUP, value: "185"}
            {{- end }}
            {{- /* Encoded, since both Kubernetes and Quarkus would expand a dollar sign. */}}
            - {name: MEDALLION_PIPELINE_DEFAULTS, value: {{ $defaults | toJson | b64enc | quote }}}
            {{- if .Values.pipelineNamespaceSelector }}
            - {name: MEDALLION_NAMESPACE_SELECTION, value: {{ include "medallion.namespaceSelection" . | b64enc | quote }}}
            {{- end }}
            - {name: MEDALLION_DISRUPTION_BUDGET, value: {{ .Values.runtime.disruptionBudget | default false | quote }}}
            - {name: MEDALLION_OPERATOR_ACCOUNT, value: {{ include "medallion.operator" . | quote }}}
            - {name: MEDALLION_RUNTIME_IMAGE, value: {{ quote .Values.runtime.image }}}
            - {name: MEDALLION_PYTHON_IMAGE, value: {{ .Values.runtime.pythonImage | default .Values.runtime.image | quote }}}
            {{- $channels := list }}
            {{- range $name, $channel := (.Values.notify | default dict).channels }}
            {{- $channels = append $channels (printf "%s:%s" $name ($channel.type | default "json")) }}
            - name: NOTIFY_URL_{{ replace "-" "_" $name }}
              valueFrom:
                secretKeyRef: {name: {{ quote $channel.secret }}, key: {{ $channel.key | default "url" | quote }}, optional: true}
            {{- end }}
            - {name: MEDALLION_CHANNELS, value: {{ join "," $channels | quote }}}
            - {name: MEDALLION_SERVICE_ACCOUNT, value: {{ quote .Values.runtime.serviceAccount.name }}}
            - {name: MEDALLION_IMAGE_PULL_SECRETS, value: {{ join "," .Values.imagePullSecrets | quote }}}
            - {name: MEDALLION_MAX_CONCURRENT_RUNS, value: {{ int .Values.maxConcurrentRuns | quote }}}
            - {name: MEDALLION_LOG_LEVEL, value: {{ quote $operator.logLevel }}}
            - {name: QUARKUS_LOG_CONSOLE_JSON_ENABLED, value: {{ quote $operator.jsonLogs }}}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 180
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{- toYaml $operator.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "medallion.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "medallion.selector" . | nindent 4 }}
    {{- include "medallion.labels" . | nindent 4 }}
spec:
  selector: {{- include "medallion.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
