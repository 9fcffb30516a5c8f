{{- if .Values.monitoring.serviceMonitor }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "medallion.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml .Values.monitoring.labels | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "medallion.selector" . | nindent 6 }}
  endpoints:
    # honorLabels keeps `namespace` the pipeline's, not the operator's.
    - {port: http, path: /q/metrics, honorLabels: true}
{{- end }}
{{- if .Values.monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "medallion.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml .Values.monitoring.labels | nindent 4 }}
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
