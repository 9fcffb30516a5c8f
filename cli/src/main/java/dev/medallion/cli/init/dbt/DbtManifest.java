package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.cli.terminal.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** dbt's {@code manifest.json}, with its nodes in order of id. */
record DbtManifest(Path file, JsonNode json, SortedMap<String, DbtNode> nodes) {
    static DbtManifest read(Path given) {
        Path file = Stream.of("manifest.json", "target/manifest.json")
                .map(given::resolve)
                .filter(Files::isRegularFile)
                .findFirst()
                .orElse(given);
        JsonNode json;
        try {
            json = ApiJson.MAPPER.readTree(file.toFile());
        } catch (JsonProcessingException e) {
            throw new UsageException(file + " is not JSON; give the target/manifest.json that dbt compile writes");
        } catch (IOException e) {
            throw new UsageException("cannot read " + file + "; give the target/manifest.json that dbt compile writes");
        }
        if (!json.at("/metadata/dbt_schema_version").asText().contains("/manifest/")) {
            throw new UsageException(
                    file + " is no manifest of dbt; give the target/manifest.json that dbt compile writes");
        }
        var nodes = new TreeMap<String, DbtNode>();
        Stream.of("nodes", "sources")
                .flatMap(part -> json.path(part).propertyStream())
                .forEach(node -> nodes.put(node.getKey(), new DbtNode(node.getKey(), node.getValue())));
        var manifest = new DbtManifest(file, json, nodes);
        manifest.of("model", "snapshot")
                .filter(node -> node.compiledSql().isBlank())
                .findFirst()
                .ifPresent(node -> {
                    throw new UsageException(file + " has no SQL for the " + node.label()
                            + "; run dbt compile without --select, and give that manifest");
                });
        return manifest;
    }

    Stream<DbtNode> of(String... kinds) {
        return nodes.values().stream().filter(node -> List.of(kinds).contains(node.kind()));
    }

    List<DbtNode> parents(DbtNode node) {
        return node.parents().stream()
                .flatMap(id -> Stream.ofNullable(nodes.get(id)))
                .toList();
    }

    String project() {
        return json.at("/metadata/project_name").asText("dbt");
    }

    String adapter() {
        return json.at("/metadata/adapter_type").asText("");
    }

    /** A file of the dbt project, which may have been moved since it was compiled. */
    Optional<Path> find(DbtNode node, String path) {
        Path project = file.toAbsolutePath().normalize().resolveSibling("..").normalize();
        boolean isOwn = node.text("package_name").equals(project());
        return Stream.of(
                        isOwn ? project : project.resolve("dbt_packages").resolve(node.text("package_name")),
                        Path.of(node.text("root_path")),
                        file.resolveSibling(""))
                .map(folder -> folder.resolve(path))
                .filter(Files::exists)
                .findFirst();
    }
}
