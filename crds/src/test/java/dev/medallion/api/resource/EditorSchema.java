package dev.medallion.api.resource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import java.util.List;
import java.util.stream.Stream;

/** A pipeline file's JSON Schema: the CRD's, with the envelope added and unknown fields refused. */
final class EditorSchema {
    private EditorSchema() {}

    static String of(JsonNode crd) {
        ObjectNode root = ApiJson.MAPPER
                .createObjectNode()
                .put("$schema", "http://json-schema.org/draft-07/schema#")
                .put("title", "MedallionPipeline")
                .put("type", "object");
        root.set("description", crd.get("description"));
        root.putArray("required").add("apiVersion").add("kind").add("metadata").add("spec");
        ObjectNode fields = root.putObject("properties");
        fields.putObject("apiVersion").put("const", "medallion.dev/v1alpha1");
        fields.putObject("kind").put("const", "MedallionPipeline");
        fields.putObject("metadata")
                .put("type", "object")
                .putObject("properties")
                .putObject("name")
                .put("type", "string");
        ObjectNode spec = plain(crd.at("/properties/spec").deepCopy());
        root.putObject("definitions").set("table", spec.at("/properties/bronze/items"));
        List.of("bronze", "silver", "gold")
                .forEach(layer -> spec.withObject("/properties/" + layer)
                        .putObject("items")
                        .put("$ref", "#/definitions/table"));
        fields.set("spec", spec);
        return root.toPrettyString().replace(System.lineSeparator(), "\n") + "\n";
    }

    private static ObjectNode plain(ObjectNode schema) {
        if (schema.has("properties") && !schema.has("x-kubernetes-preserve-unknown-fields")) {
            schema.put("additionalProperties", false);
        }
        schema.properties().removeIf(keyword -> keyword.getKey().matches("x-kubernetes-.*|nullable|format"));
        Stream.concat(
                        Stream.of(schema.path("items"), schema.path("additionalProperties")),
                        schema.path("properties").valueStream())
                .filter(JsonNode::isObject)
                .forEach(inner -> plain((ObjectNode) inner));
        return schema;
    }
}
