package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.StringWriter;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Writes JSON as YAML that kubectl reads back as the same values. */
public final class YamlWriter {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][\\w./-]*");

    /** A block would turn these into plain line ends, or drop them. */
    private static final Pattern NEEDS_ESCAPE = Pattern.compile("[\r\\x85\\u2028\\u2029\\uFEFF]");

    private YamlWriter() {}

    public static String write(JsonNode json) {
        var options = new DumperOptions();
        options.setSplitLines(false);
        options.setIndicatorIndent(2);
        options.setIndentWithIndicator(true);
        options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
        var text = new StringWriter();
        new Yaml(options).serialize(node(json), text);
        return text.toString();
    }

    /** Whether the text means itself without quotes. */
    public static boolean isPlain(String text) {
        return PLAIN.matcher(text).matches() && !YamlScalars.isKeyword(text);
    }

    private static Node node(JsonNode json) {
        if (json.isObject()) {
            return new MappingNode(
                    Tag.MAP,
                    json.propertyStream()
                            .map(field -> new NodeTuple(text(field.getKey()), node(field.getValue())))
                            .toList(),
                    FlowStyle.BLOCK);
        }
        if (json.isArray()) {
            return new SequenceNode(
                    Tag.SEQ, json.valueStream().map(YamlWriter::node).toList(), FlowStyle.BLOCK);
        }
        if (json.isTextual()) {
            return text(json.asText());
        }
        Tag tag = json.isNumber() ? json.isIntegralNumber() ? Tag.INT : Tag.FLOAT : json.isNull() ? Tag.NULL : Tag.BOOL;
        return new ScalarNode(tag, json.asText(), null, null, ScalarStyle.PLAIN);
    }

    private static Node text(String value) {
        ScalarStyle style = ScalarStyle.DOUBLE_QUOTED;
        if (isPlain(value)) {
            style = ScalarStyle.PLAIN;
        } else if (value.strip().contains("\n") && !NEEDS_ESCAPE.matcher(value).find()) {
            style = ScalarStyle.LITERAL;
        }
        return new ScalarNode(Tag.STR, value, null, null, style);
    }
}
