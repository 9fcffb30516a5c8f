package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** One YAML document as the JSON that kubectl would send, with the line of every field. */
final class Document {
    private static final int MAX_VALUES = 500_000;
    private static final int MAX_DEPTH = 100;

    private final Map<String, Integer> lines = new HashMap<>();
    private final Map<String, Integer> textLines = new HashMap<>();
    private final Set<ManifestError> faults = new LinkedHashSet<>();
    private final JsonNode json;
    private int values;

    Document(Node root) throws ManifestError.Fatal {
        lines.put("", line(root));
        json = convert(root, "", 0);
    }

    JsonNode json() {
        return json;
    }

    /** Where the text does not say what its writer must have meant. */
    List<ManifestError> faults() {
        return List.copyOf(faults);
    }

    /** The line of a field or, if it is absent, of the nearest one around it. */
    int line(String field) {
        String path = field;
        while (!lines.containsKey(path)) {
            path = path.substring(0, Math.max(0, Math.max(path.lastIndexOf('.'), path.lastIndexOf('['))));
        }
        return lines.get(path);
    }

    /** The line on which a field's text starts, if it is a block that keeps its lines; else 0. */
    int textLine(String field) {
        return textLines.getOrDefault(field, 0);
    }

    private JsonNode convert(Node node, String path, int depth) throws ManifestError.Fatal {
        if (++values > MAX_VALUES || depth > MAX_DEPTH) {
            throw new ManifestError.Fatal(line(node), "aliases make this document endless or too large; use fewer");
        }
        if (node.getAnchor() != null && !node.getAnchor().matches("[-\\w]+")) {
            fault(node, path, "kubectl takes only ASCII letters, digits, '-' and '_' in an anchor; rename it");
        }
        if (node instanceof MappingNode mapping) {
            return mapping(mapping, path, depth);
        }
        if (node instanceof SequenceNode sequence) {
            return sequence(sequence, path, depth);
        }
        if (((ScalarNode) node).getScalarStyle() == ScalarStyle.LITERAL) {
            textLines.put(path, line(node) + 1);
        }
        return YamlScalars.value((ScalarNode) node).orElseGet(() -> {
            fault(node, path, "Kubernetes cannot store this value as it is written; put it in quotes");
            return NullNode.instance;
        });
    }

    private JsonNode sequence(SequenceNode sequence, String path, int depth) throws ManifestError.Fatal {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        for (Node item : sequence.getValue()) {
            String at = path + "[" + array.size() + "]";
            lines.put(at, line(item));
            if (sequence.getFlowStyle() == FlowStyle.FLOW) {
                checkInline(item, at, array.size() < sequence.getValue().size() - 1 && hasOpenParenthesis(item));
            }
            array.add(convert(item, at, depth + 1));
            if (path.endsWith("acceptedValues.values")
                    && item instanceof ScalarNode scalar
                    && !array.get(array.size() - 1).isNull()
                    && !array.get(array.size() - 1).asText().equals(scalar.getValue())) {
                fault(
                        item,
                        at,
                        "kubectl reads " + scalar.getValue() + " as "
                                + array.get(array.size() - 1).asText() + "; put it in quotes");
            }
        }
        return array;
    }

    private JsonNode mapping(MappingNode mapping, String path, int depth) throws ManifestError.Fatal {
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        Map<String, Integer> own = new HashMap<>();
        List<NodeTuple> entries = mapping.getValue();
        for (int i = 0; i < entries.size(); i++) {
            Node key = entries.get(i).getKeyNode();
            Node value = entries.get(i).getValueNode();
            String name = name(key, path);
            String at = path.isEmpty() ? name : path + "." + name;
            Integer first = own.putIfAbsent(name, line(key));
            if (first != null) {
                fault(key, at, "duplicate key, first given on line " + first + "; remove one");
            } else if (name.equals("<<") && key instanceof ScalarNode scalar && YamlScalars.isUnquoted(scalar)) {
                merge(entries.get(i), object, path, depth);
            } else {
                lines.put(at, line(key));
                if (mapping.getFlowStyle() == FlowStyle.FLOW) {
                    checkInline(value, at, i + 1 < entries.size() && isLoneKey(entries.get(i + 1)));
                }
                object.set(name, convert(value, at, depth + 1));
            }
        }
        return object;
    }

    /** Keys after the merge override it. kubectl lets it override those before, which other tools do not. */
    private void merge(NodeTuple entry, ObjectNode into, String path, int depth) throws ManifestError.Fatal {
        List<Node> sources = entry.getValueNode() instanceof SequenceNode several
                ? several.getValue()
                : List.of(entry.getValueNode());
        ObjectNode merged = JsonNodeFactory.instance.objectNode();
        for (int i = sources.size() - 1; i >= 0; i--) {
            if (convert(sources.get(i), path, depth + 1) instanceof ObjectNode source) {
                merged.setAll(source);
            } else {
                fault(entry.getKeyNode(), path, "<< merges maps only; give it an alias of one, such as *defaults");
            }
        }
        for (Map.Entry<String, JsonNode> field : merged.properties()) {
            JsonNode overridden = into.replace(field.getKey(), field.getValue());
            if (overridden != null && !overridden.equals(field.getValue())) {
                fault(
                        entry.getKeyNode(),
                        path,
                        "kubectl lets << override '" + field.getKey() + "' above it; put << first");
            }
        }
    }

    private String name(Node key, String path) {
        JsonNode name = key instanceof ScalarNode scalar
                ? YamlScalars.value(scalar).orElse(NullNode.instance)
                : NullNode.instance;
        if (name.isNull()) {
            fault(key, path, "a key must be text; put it in quotes");
        } else if (key instanceof ScalarNode scalar && !name.asText().equals(scalar.getValue())) {
            fault(
                    key,
                    path,
                    "kubectl reads the key " + scalar.getValue() + " as " + name.asText() + "; put it in quotes");
        }
        return name.asText();
    }

    private void checkInline(Node value, String path, boolean cutByComma) {
        if (cutByComma && value instanceof ScalarNode scalar && scalar.isPlain()) {
            fault(
                    value,
                    path,
                    "a comma inside braces or brackets ends an unquoted value;"
                            + " put the whole value in quotes, as in \"decimal(10,2)\"");
        }
    }

    /** The rest of a value after its comma: a key with no colon. */
    private static boolean isLoneKey(NodeTuple entry) {
        return entry.getValueNode() instanceof ScalarNode value
                && value.isPlain()
                && value.getValue().isEmpty()
                && !hasColonAfter(entry.getKeyNode());
    }

    private static boolean hasColonAfter(Node key) {
        int[] text = key.getEndMark().getBuffer();
        int at = key.getEndMark().getPointer();
        return at < text.length && text[at] == ':';
    }

    private static boolean hasOpenParenthesis(Node item) {
        if (!(item instanceof ScalarNode scalar)) {
            return false;
        }
        String text = scalar.getValue().replaceAll("'[^']*'|`[^`]*`", "");
        return text.replace(")", "").length() > text.replace("(", "").length();
    }

    private void fault(Node node, String path, String message) {
        faults.add(new ManifestError(line(node), path, message));
    }

    private static int line(Node node) {
        return node.getStartMark().getLine() + 1;
    }
}
