{{- /* Templates, because Helm never upgrades what is in crds/. Kept, because deleting a CRD deletes its resources. */}}
{{- if .Values.crds.install }}
{{- range $path, $_ := .Files.Glob "files/medallion*.yaml" }}
{{- $crd := $.Files.Get $path | fromYaml }}
{{- $_ := set $crd.metadata "annotations" (dict "helm.sh/resource-policy" "keep" "argocd.argoproj.io/sync-options" "Delete=false,Prune=false") }}
---
{{ toYaml $crd }}
{{- end }}
{{- end }}
