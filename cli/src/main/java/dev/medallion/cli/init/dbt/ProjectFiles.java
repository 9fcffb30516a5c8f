package dev.medallion.cli.init.dbt;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.manifest.YamlWriter;
import dev.medallion.api.table.TableName;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The project that an import will write, and what it has to say about it. */
final class ProjectFiles {
    private final Map<TableName, ObjectNode> fields = new LinkedHashMap<>();
    private final Map<String, String> texts = new TreeMap<>();
    private final Map<String, Path> copies = new TreeMap<>();
    private final Map<TableName, String> gaps = new HashMap<>();
    private final List<String> missing = new ArrayList<>();
    private final List<String> differences = new ArrayList<>();

    /** What goes in the table's YAML file. */
    ObjectNode fields(TableName table) {
        return fields.computeIfAbsent(table, any -> ApiJson.MAPPER.createObjectNode());
    }

    void sql(TableName table, String sql) {
        texts.put(path(table, "sql"), sql.strip() + "\n");
    }

    void copy(Path from, String to) {
        copies.put(to, from);
    }

    /** Marks a table that cannot be built until its file is edited. */
    void gap(TableName table, String what, String fix) {
        gaps.put(table, "# TODO: " + TextTable.printable(fix) + "\n");
        missing.add(what + ": " + fix + " in " + path(table, "yaml"));
    }

    void notCarriedOver(String line) {
        missing.add(line);
    }

    void mayDiffer(String line) {
        differences.add(line);
    }

    List<String> notCarriedOver() {
        return missing;
    }

    List<String> mayDiffer() {
        return differences;
    }

    boolean isGap(TableName table) {
        return gaps.containsKey(table);
    }

    private static String path(TableName table, String extension) {
        return table.layer() + "/" + table.name() + "." + extension;
    }

    /** Writes nothing if any of the files exists. */
    void writeTo(Path folder, String name) throws IOException {
        fields.forEach((table, yaml) -> {
            if (!yaml.isEmpty()) {
                texts.put(path(table, "yaml"), gaps.getOrDefault(table, "") + YamlWriter.write(yaml));
            }
        });
        ObjectNode pipeline = ApiJson.MAPPER
                .createObjectNode()
                .put("apiVersion", "medallion.dev/v1alpha1")
                .put("kind", "MedallionPipeline");
        pipeline.putObject("metadata").put("name", name);
        ObjectNode spec = pipeline.putObject("spec");
        spec.putObject("lake").put("path", "lake");
        fields.keySet().stream()
                .map(TableName::layer)
                .distinct()
                .sorted()
                .forEach(layer -> spec.withArrayProperty("include").add(layer.toString()));
        texts.put("pipeline.yaml", YamlWriter.write(pipeline));
        Stream.of(texts.keySet(), copies.keySet(), Set.of(DbtImport.REPORT))
                .flatMap(Set::stream)
                .map(folder::resolve)
                .filter(Files::exists)
                .findFirst()
                .ifPresent(file -> {
                    throw new UsageException(file + " exists, and init never overwrites; choose a new folder");
                });
        for (Map.Entry<String, String> text : texts.entrySet()) {
            Files.writeString(prepared(folder.resolve(text.getKey())), text.getValue(), StandardOpenOption.CREATE_NEW);
        }
        for (Map.Entry<String, Path> copy : copies.entrySet()) {
            Files.copy(copy.getValue(), prepared(folder.resolve(copy.getKey())));
        }
    }

    private static Path prepared(Path file) throws IOException {
        Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
        return file;
    }
}
