package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** A model, seed, snapshot, source or test of dbt's manifest. */
record DbtNode(String id, JsonNode json) {
    String kind() {
        return text("resource_type");
    }

    /** As dbt's messages name it. */
    String label() {
        return kind() + " " + (kind().equals("source") ? text("source_name") + "." : "") + text("name");
    }

    /** Empty if the field is absent or null. */
    String text(String field) {
        return json.path(field).asText("");
    }

    JsonNode config(String key) {
        return json.path("config").path(key);
    }

    String materialized() {
        return config("materialized").asText("");
    }

    boolean isView() {
        return kind().equals("model") && Set.of("view", "ephemeral").contains(materialized());
    }

    boolean isInput() {
        return kind().equals("seed") || kind().equals("source");
    }

    /** A setting that dbt takes as one text or as a list. */
    List<String> list(String key) {
        JsonNode value = config(key);
        return value.isTextual()
                ? List.of(value.asText())
                : value.valueStream().map(JsonNode::asText).toList();
    }

    List<String> parents() {
        return json.at("/depends_on/nodes")
                .valueStream()
                .map(JsonNode::asText)
                .distinct()
                .toList();
    }

    /** Empty if dbt has not compiled it. */
    String compiledSql() {
        return json.has("compiled_code") ? text("compiled_code") : text("compiled_sql");
    }

    /** The table's fields that hold its descriptions. */
    ObjectNode descriptions() {
        ObjectNode fields = ApiJson.MAPPER.createObjectNode();
        if (!text("description").isBlank()) {
            fields.put("description", text("description").strip());
        }
        json.path("columns").properties().stream()
                .filter(column ->
                        !column.getValue().path("description").asText("").isBlank())
                .forEach(column -> fields.withObjectProperty("describe")
                        .put(
                                StringUtils.strip(column.getKey(), "\"`"),
                                column.getValue().get("description").asText().strip()));
        return fields;
    }
}
