package dev.medallion.api.resource;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The page that lists every field, from the CRDs' schemas. */
final class FieldReference {
    private final StringBuilder page = new StringBuilder("""
            # Field reference

            Generated from the API's records by `mvn test -pl crds -Dmedallion.regenerate`. `kubectl explain mp.spec` shows the same.
            Durations are written `30s`, `10m`, `1h30m` or `7d`, and memory `2g` or `2Gi`.
            """);
    private final Map<JsonNode, String> anchors = new HashMap<>();

    static String of(JsonNode pipeline, JsonNode run) {
        var reference = new FieldReference();
        for (String part : List.of("spec", "status")) {
            reference.section("MedallionPipeline " + part, "", pipeline.at("/properties/" + part));
        }
        for (String part : List.of("spec", "status")) {
            reference.section("MedallionRun " + part, "", run.at("/properties/" + part));
        }
        return reference.page.toString();
    }

    private void section(String kind, String path, JsonNode schema) {
        page.append(path.isEmpty() ? "\n## " + kind : "\n### " + title(kind, path))
                .append("\n\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n");
        var later = new ArrayList<Runnable>();
        schema.path("properties").properties().forEach(field -> {
            JsonNode value = field.getValue();
            JsonNode item = value.has("items") ? value.get("items") : value;
            String type = item.has("enum")
                    ? item.get("enum")
                            .valueStream()
                            .map(choice -> "`" + choice.asText() + "`")
                            .collect(Collectors.joining(", "))
                    : item.has("additionalProperties")
                            ? "map"
                            : item.path("type").asText(item.has("x-kubernetes-int-or-string") ? "quantity" : "any");
            if (item.has("properties")) {
                // The three layers hold the same kind of table, which is described once.
                String own = field.getKey().matches("bronze|silver|gold")
                        ? "table"
                        : (path.isEmpty() ? "" : path + ".") + field.getKey();
                if (anchors.putIfAbsent(
                                item.get("properties"),
                                title(kind, own)
                                        .toLowerCase(Locale.ROOT)
                                        .replace(' ', '-')
                                        .replace(".", ""))
                        == null) {
                    later.add(() -> section(kind, own, item));
                }
                type = "[object](#" + anchors.get(item.get("properties")) + ")";
            }
            boolean isRequired = schema.path("required")
                    .valueStream()
                    .anyMatch(name -> name.asText().equals(field.getKey()));
            String fallback = value.path("default").isValueNode()
                    ? "`" + value.get("default").asText() + "`"
                    : "";
            page.append("| `%s` | %s | %s | %s |\n"
                    .formatted(
                            field.getKey(),
                            (value.has("items") ? "list of " : "") + type,
                            isRequired ? "required" : fallback,
                            value.path("description")
                                    .asText()
                                    .replace("<", "&lt;")
                                    .replace("|", "\\|")
                                    .replace("*", "\\*")
                                    .replace("$", "\\$")));
        });
        later.forEach(Runnable::run);
    }

    private static String title(String kind, String path) {
        return kind.endsWith("spec") ? path : (kind.contains("Run") ? "run" : "pipeline") + " status." + path;
    }
}
