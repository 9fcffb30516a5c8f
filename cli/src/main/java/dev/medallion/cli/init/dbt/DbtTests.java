package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.types.ColumnNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes rules of dbt's four generic tests. Like the tests, they fail or warn, and never take a row out. */
final class DbtTests {
    private static final Set<String> GENERIC = Set.of("not_null", "unique", "accepted_values", "relationships");

    private final DbtManifest manifest;
    private final DbtNames names;
    private final DbtModels models;
    private final ProjectFiles project;
    private final SqlDialect dialect;
    private final Map<String, TableName> checkTables = new HashMap<>();
    private final Map<TableName, Set<String>> selected = new HashMap<>();
    private final Map<String, List<DbtNode>> referenced = new HashMap<>();

    DbtTests(DbtManifest manifest, DbtNames names, DbtModels models, ProjectFiles project) {
        this.manifest = manifest;
        this.names = names;
        this.models = models;
        this.project = project;
        dialect = new SqlDialect(manifest.adapter());
    }

    void add(DbtNode test) {
        JsonNode metadata = test.json().path("test_metadata");
        String kind = metadata.path("name").asText();
        JsonNode arguments = metadata.path("kwargs");
        String column = arguments.path("column_name").asText("");
        Optional<DbtNode> tested = Optional.ofNullable(manifest.nodes().get(test.text("attached_node")))
                .or(() -> named(test, arguments.path("model").asText()));
        Optional<DbtNode> parent = named(test, arguments.path("to").asText());
        String field = arguments.path("field").asText("");
        boolean isPlain = !arguments.path("values").toString().contains("{{")
                && !column.contains("{{")
                && (!kind.equals("relationships") || (parent.isPresent() && DbtModels.isColumn(field)));
        if (!GENERIC.contains(kind)
                || metadata.hasNonNull("namespace")
                || tested.isEmpty()
                || column.isEmpty()
                || !isPlain) {
            project.notCarriedOver(
                    test.label() + " (" + test.text("original_file_path") + "); write it as a check or an assert");
            return;
        }
        if (project.isGap(names.of(tested.get())) && !tested.get().isInput()) {
            project.notCarriedOver(test.label() + ", since its model is not");
            return;
        }
        String where = test.config("where").asText("");
        boolean fitsTable = !tested.get().isView()
                && !tested.get().kind().equals("snapshot")
                && where.isEmpty()
                && DbtModels.isColumn(column)
                && parent.filter(other -> !mayRead(tested.get(), other)).isEmpty();
        String name = DbtModels.isColumn(column)
                ? DbtModels.unquoted(column)
                : "value_" + Digest.of(column).substring(0, 6);
        TableName table = fitsTable ? names.of(tested.get()) : checkTable(tested.get(), where, column, name);
        ObjectNode rule = newRule(table, kind + "_" + name);
        switch (kind) {
            case "not_null" -> rule.putArray("notNull").add(name);
            case "unique" -> rule.putArray("unique").add(name);
            case "accepted_values" -> accepted(rule, name, arguments);
            default -> {
                ObjectNode references = rule.putObject("references")
                        .put("table", models.relation(parent.orElseThrow()).toString());
                references.putArray("columns").add(name);
                references.putArray("to").add(DbtModels.unquoted(field));
                if (fitsTable) {
                    referenced
                            .computeIfAbsent(tested.get().id(), any -> new ArrayList<>())
                            .add(parent.get());
                }
            }
        }
        rule.put("onViolation", action(test));
    }

    private ObjectNode newRule(TableName table, String wanted) {
        ArrayNode rules = project.fields(table).withArrayProperty("expect");
        boolean isTaken = rules.findValuesAsText("name").stream().anyMatch(wanted::equalsIgnoreCase);
        return rules.addObject().put("name", isTaken ? wanted + "_" + rules.size() : wanted);
    }

    private void accepted(ObjectNode rule, String column, JsonNode arguments) {
        List<JsonNode> values = arguments
                .path("values")
                .valueStream()
                .filter(value -> !value.isNull())
                .toList();
        if (arguments.path("quote").asBoolean(true) || values.stream().noneMatch(JsonNode::isTextual)) {
            ArrayNode list =
                    rule.putObject("acceptedValues").put("column", column).putArray("values");
            values.forEach(value -> list.add(value.asText()));
        } else {
            String list = dialect.translate(
                    values.stream().map(JsonNode::asText).collect(Collectors.joining(", ")), Map.of());
            rule.put("check", "%1$s IS NULL OR %1$s IN (%2$s)".formatted(ColumnNames.quoted(column), list));
        }
    }

    private String action(DbtNode test) {
        String errorIf = test.config("error_if").asText("!= 0");
        if (!errorIf.replace(" ", "").matches("(!=|>)0")) {
            project.notCarriedOver(
                    test.label() + ": its error_if " + errorIf + "; the rule only warns, so give it a tolerance");
            return "warn";
        }
        return test.config("severity").asText("").equalsIgnoreCase("warn") ? "warn" : "fail";
    }

    /** A view takes no rule, and a table none on a part of its rows or on one of its readers. So a table of the tested columns does. */
    private TableName checkTable(DbtNode tested, String where, String column, String name) {
        TableName table = checkTables.computeIfAbsent(
                tested.id() + " " + where,
                any -> names.free(Layer.GOLD, names.of(tested).name() + "_tests"));
        Set<String> columns = selected.computeIfAbsent(table, any -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER));
        columns.add(
                DbtModels.isColumn(column)
                        ? ColumnNames.quoted(name)
                        : dialect.translate(column, Map.of()) + " AS " + name);
        project.sql(
                table,
                "SELECT " + String.join(", ", columns) + " FROM " + models.relation(tested)
                        + (where.isEmpty() ? "" : " WHERE " + dialect.translate(where, Map.of())));
        project.fields(table).put("description", "The tests of " + names.of(tested) + ".");
        return table;
    }

    private boolean mayRead(DbtNode reader, DbtNode read) {
        return names.of(read).layer().compareTo(names.of(reader).layer()) <= 0
                && !reaches(read, reader, new HashSet<>());
    }

    private boolean reaches(DbtNode from, DbtNode to, Set<String> seen) {
        return from.id().equals(to.id())
                || (seen.add(from.id())
                        && Stream.concat(
                                        manifest.parents(from).stream(),
                                        referenced.getOrDefault(from.id(), List.of()).stream())
                                .anyMatch(next -> reaches(next, to, seen)));
    }

    /** Which of the test's parents a call of ref or source names. */
    private Optional<DbtNode> named(DbtNode test, String call) {
        List<String> words = Pattern.compile("['\"]([^'\"]+)['\"]")
                .matcher(call)
                .results()
                .map(found -> found.group(1))
                .toList();
        return manifest.parents(test).stream()
                .filter(node ->
                        words.contains(node.text("name")) && node.kind().equals("source") == call.contains("source("))
                .filter(node -> !node.kind().equals("source")
                        || words.equals(List.of(node.text("source_name"), node.text("name"))))
                .findFirst();
    }
}
