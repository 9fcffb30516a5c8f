package dev.medallion.engine.storage.state;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.storage.Layout;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Digests of a table's spec. They are stored, so what goes into them must not change for a spec that does not. */
public final class SpecHash {
    private static final Pattern SETTINGS_THAT_CHANGE_RESULTS = Pattern.compile(
            "spark\\.sql\\.(session\\.|ansi\\.|legacy\\.|caseSensitive|timestampType|decimalOperations\\.|mapKeyDedupPolicy|parser\\.).*");

    private SpecHash() {}

    /**
     * Differs when the same input could give other rows.
     *
     * @param affectsRows picks the source's options that go in
     */
    public static String digest(TableSpec table, Map<String, String> sparkConf, Predicate<String> affectsRows) {
        return digest(table, Map.of(), sparkConf, affectsRows);
    }

    /** @param views those that the table reads, by name. They are part of its definition */
    public static String digest(
            TableSpec table,
            Map<String, TableNode> views,
            Map<String, String> sparkConf,
            Predicate<String> affectsRows) {
        ObjectNode json = ApiJson.MAPPER.valueToTree(table);
        json.remove(List.of("name", "description", "describe", "renamedFrom", "refresh", "export"));
        ((ObjectNode) json.get("write")).retain("mode", "keys", "sequenceBy", "deleteWhen", "track", "omit");
        if (table.write().skipsNulls()) {
            json.put("ignoreNulls", true);
        }
        views.forEach(
                (name, view) -> json.withObjectProperty("views").put(name, digest(view.spec(), Map.of(), any -> true)));
        if (json.get("source") instanceof ObjectNode source) {
            source.remove(List.of("path", "onChange"));
            if (source.get("options") instanceof ObjectNode options) {
                options.properties().removeIf(option -> !affectsRows.test(option.getKey()));
            }
        }
        sparkConf.forEach((key, value) -> {
            if (SETTINGS_THAT_CHANGE_RESULTS.matcher(key).matches()) {
                json.put(key, value);
            }
        });
        return digest(json);
    }

    public static String digest(Layout layout) {
        return digest(ApiJson.MAPPER.<JsonNode>valueToTree(layout));
    }

    private static String digest(JsonNode json) {
        return Digest.of(canonical(json));
    }

    // Keys are sorted and empty values left out, so that a field added by a later release changes no digest.
    private static String canonical(JsonNode json) {
        if (json.isArray()) {
            return json.valueStream().map(SpecHash::canonical).collect(Collectors.joining(",", "[", "]"));
        }
        if (!json.isObject()) {
            return json.toString();
        }
        return json.propertyStream()
                .filter(field ->
                        field.getValue().isValueNode() || !field.getValue().isEmpty())
                .sorted(Map.Entry.comparingByKey())
                .map(field -> TextNode.valueOf(field.getKey()) + ":" + canonical(field.getValue()))
                .collect(Collectors.joining(",", "{", "}"));
    }
}
