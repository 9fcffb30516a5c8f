package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.TableName;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Adds to a spec the tables that files define. */
record IncludedTables(ObjectNode spec, Origins origins, FileErrors errors) {
    void add(TableName name, Collection<Path> files) {
        List<Path> code = files.stream()
                .filter(file -> Set.of("sql", "py").contains(IncludedFiles.extension(file)))
                .toList();
        List<Path> yaml = files.stream().filter(file -> !code.contains(file)).toList();
        Path first = code.isEmpty() ? yaml.get(0) : code.get(0);
        Optional<Path> second = files.stream()
                .filter(file -> !file.equals(first))
                .filter(file -> code.contains(file)
                        || code.isEmpty()
                        || !file.equals(yaml.get(0))
                        || !Objects.equals(file.getParent(), first.getParent()))
                .findFirst();
        Optional<Origin> inline = declared(name);
        if (second.isPresent()) {
            errors.add(second.get(), "defines " + name + ", as " + first + " does; rename or remove one");
        } else if (inline.isPresent()) {
            errors.add(inline.get(), "defines " + name + ", as " + first + " does; rename or remove one");
        } else {
            table(name, first, code.stream().findFirst(), yaml.stream().findFirst())
                    .ifPresent(table -> append(name, table, Origin.wholeFile(first)));
        }
    }

    private Optional<Origin> declared(TableName name) {
        JsonNode layer = spec.path(name.layer().toString());
        for (int i = 0; layer.isArray() && i < layer.size(); i++) {
            if (layer.get(i).path("name").asText().equals(name.name())) {
                return Optional.of(origins.of(layer, "[" + i + "]"));
            }
        }
        return Optional.empty();
    }

    private Optional<ObjectNode> table(TableName name, Path first, Optional<Path> code, Optional<Path> yaml) {
        Optional<ObjectNode> read = yaml.isEmpty()
                ? Optional.of(ApiJson.MAPPER.createObjectNode())
                : YamlFile.read(yaml.get(), errors).flatMap(file -> file.fields(origins, errors));
        if (read.isEmpty()) {
            return read;
        }
        ObjectNode fields = read.get();
        if (fields.has("name") && !fields.get("name").asText().equals(name.name())) {
            errors.add(origins.of(fields, ".name"), "differs from the file's name, which is the table's; remove it");
        }
        ObjectNode table = ApiJson.MAPPER.createObjectNode();
        origins.set(table, "name", TextNode.valueOf(name.name()), Origin.wholeFile(first));
        // Git gives the same file other line ends on Windows, which must not change the table's definition.
        code.flatMap(file -> ManifestText.read(file, errors))
                .map(text -> TextNode.valueOf(text.replaceAll("\r\n?", "\n")))
                .ifPresent(text -> origins.set(
                        table,
                        IncludedFiles.extension(first).equals("py") ? "python" : "sql",
                        text,
                        Origin.wholeFile(first)));
        fields.properties().forEach(field -> {
            Origin origin = origins.of(fields, "." + field.getKey());
            if (code.isPresent() && List.of("source", "from", "sql", "python").contains(field.getKey())) {
                errors.add(origin, "the table's input is in " + first + "; remove one of the two");
            }
            origins.set(table, field.getKey(), field.getValue(), origin);
        });
        return Optional.of(table);
    }

    private void append(TableName name, ObjectNode table, Origin origin) {
        String layer = name.layer().toString();
        if (!spec.hasNonNull(layer)) {
            origins.set(spec, layer, ApiJson.MAPPER.createArrayNode(), origin);
        }
        // Anything but a list is the validator's to report.
        if (spec.get(layer) instanceof ArrayNode tables) {
            origins.append(tables, table, origin);
        }
    }
}
