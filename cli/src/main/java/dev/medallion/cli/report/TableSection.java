package dev.medallion.cli.report;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.manifest.YamlWriter;
import dev.medallion.api.table.TableSpec;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The documentation of one table. */
record TableSection(TableGraph graph, TableView table) {
    Html html() {
        TableSpec spec = table.node().spec();
        return Html.of(
                "<section id='%1$s'><h3>%1$s</h3><p>%2$s</p>%3$s%4$s%5$s%6$s%7$s</section>",
                Html.text(table.name().toString()),
                Html.text(requireNonNullElse(spec.description(), "")),
                links("Reads", graph.inputs(table.name())),
                links("Read by", graph.readers(table.name())),
                columns(),
                definition(spec),
                rules(spec));
    }

    private static Html links(String label, List<TableNode> tables) {
        return tables.isEmpty()
                ? Html.text("")
                : Html.of(
                        "<p class='links quiet'>%s %s</p>",
                        Html.text(label),
                        Html.all(tables.stream()
                                .map(other -> Html.of(
                                        "<a href='#%1$s'>%1$s</a>",
                                        Html.text(other.name().toString())))));
    }

    private Html columns() {
        Stream<Html> rows = Stream.of(table.columns().fields())
                .map(field -> Html.of(
                        "<tr><td>%s<td class='quiet'>%s<td>%s<td class='quiet'>%s</tr>",
                        Html.text(field.name()),
                        Html.text(field.dataType().simpleString()),
                        Html.text(
                                field.getComment().isDefined()
                                        ? field.getComment().get()
                                        : ""),
                        Html.text(String.join(", ", table.lineage().getOrDefault(field.name(), Set.of())))));
        return table.columns().isEmpty()
                ? Html.text("")
                : Html.of("<table><tr><th>Column<th>Type<th>Description<th>From</tr>%s</table>", Html.all(rows));
    }

    // A source's path and options may hold a password.
    private static Html definition(TableSpec spec) {
        ObjectNode fields = ApiJson.MAPPER.<ObjectNode>valueToTree(spec).retain("from", "steps", "watermark", "write");
        fields.withObjectProperty("write").retain("mode", "keys", "sequenceBy", "deleteWhen", "partitionBy");
        if (spec.source() != null) {
            fields.put("source", spec.source().format().name().toLowerCase(Locale.ROOT));
        }
        fields.findParents("options").forEach(step -> ((ObjectNode) step).remove("options"));
        withoutEmpty(fields);
        String code = Stream.of(spec.sql(), spec.python(), fields.isEmpty() ? null : YamlWriter.write(fields))
                .filter(Objects::nonNull)
                .map(String::strip)
                .collect(Collectors.joining("\n\n"));
        return Html.of("<pre>%s</pre>", Html.text(code));
    }

    private static JsonNode withoutEmpty(JsonNode json) {
        json.forEach(TableSection::withoutEmpty);
        if (json instanceof ObjectNode fields) {
            fields.properties()
                    .removeIf(field -> field.getValue().isContainerNode()
                            && field.getValue().isEmpty());
        }
        return json;
    }

    private static Html rules(TableSpec spec) {
        Stream<Html> rows = spec.expect().stream()
                .map(rule -> Html.of(
                        "<tr><td>%s<td><code>%s</code><td>%s</tr>",
                        Html.text(rule.name()),
                        Html.text(withoutEmpty(ApiJson.MAPPER
                                        .<ObjectNode>valueToTree(rule)
                                        .remove(List.of("name", "onViolation")))
                                .propertyStream()
                                .map(field -> field.getKey() + ": "
                                        + (field.getValue().isTextual()
                                                ? field.getValue().asText()
                                                : field.getValue().toString()))
                                .collect(Collectors.joining("; "))),
                        Html.text(rule.action().name().toLowerCase(Locale.ROOT))));
        return spec.expect().isEmpty()
                ? Html.text("")
                : Html.of("<table><tr><th>Rule<th>Test<th>On violation</tr>%s</table>", Html.all(rows));
    }
}
