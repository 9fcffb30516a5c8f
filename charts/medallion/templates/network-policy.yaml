{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "medallion.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "medallion.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "medallion.selector" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: http}]
{{- range include "medallion.namespaces" . | splitList "," }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $.Release.Name }}-runs
  namespace: {{ quote . }}
  labels: {{- include "medallion.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchExpressions: [{key: medallion.dev/run, operator: Exists}]
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions: [{key: medallion.dev/run, operator: Exists}]
{{- end }}
{{- end }}
