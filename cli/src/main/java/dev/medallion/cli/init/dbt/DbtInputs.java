package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.Columns;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes bronze tables of seeds and sources. */
record DbtInputs(DbtManifest manifest, DbtNames names, ProjectFiles project) {
    private static final Pattern FILE = Pattern.compile(
            "(?i)(?:read_(?:csv|parquet|json)(?:_auto)?\\(\\s*)?'?([^'(),]+\\.(csv|parquet|jsonl?|ndjson)(?:\\.gz)?)'?\\s*\\)?");

    void seed(DbtNode seed) throws IOException {
        TableName table = names.of(seed);
        String path = "seeds/" + table.name() + ".csv";
        ObjectNode source = source(table, "csv", path);
        Optional<Path> file = manifest.find(seed, seed.text("original_file_path"));
        if (file.isEmpty()) {
            project.gap(
                    table,
                    seed.label(),
                    "copy " + seed.text("original_file_path") + ", which is not beside the manifest, to " + path
                            + ", and give its columns types");
            return;
        }
        project.copy(file.get(), path);
        csv(seed, source, file.get());
    }

    void source(DbtNode node) throws IOException {
        TableName table = names.of(node);
        String location = Stream.of(
                        "/config/external_location",
                        "/config/meta/external_location",
                        "/meta/external_location",
                        "/source_meta/external_location",
                        "/external/location")
                .map(field -> node.json().at(field).asText(""))
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("")
                .replace("{name}", node.text("name"))
                .replace("{identifier}", node.text("identifier"))
                .replace("{schema}", node.text("schema"));
        Matcher file = FILE.matcher(location.strip());
        Optional<Path> found = file.matches() ? manifest.find(node, file.group(1)) : Optional.empty();
        if (found.isEmpty()) {
            source(table, "parquet", "TODO/" + table.name());
            project.gap(
                    table,
                    node.label(),
                    "say where the rows of " + node.text("schema") + "." + node.text("identifier")
                            + " come from, with the fields of source");
            return;
        }
        String format = file.group(2).toLowerCase(Locale.ROOT).replaceAll(".*json.*", "json");
        ObjectNode source =
                source(table, format, found.get().toAbsolutePath().normalize().toString());
        if (format.equals("csv") && !file.group(1).endsWith(".gz")) {
            csv(node, source, found.get());
            return;
        }
        ArrayNode dropped = project.fields(table).putArray("steps").addObject().putArray("drop");
        Columns.INGESTION.forEach(dropped::add);
        if (!format.equals("parquet")) {
            project.mayDiffer(node.label() + ": dates in its file are text; give them types with columns");
        }
    }

    /** A relation in dbt holds what its file has now. */
    private ObjectNode source(TableName table, String format, String path) {
        return project.fields(table)
                .putObject("source")
                .put("format", format)
                .put("path", path)
                .put("onChange", "replace")
                .put("onMalformed", "fail");
    }

    // A select and not columns, which would trim text and add the ingestion columns to every SELECT *.
    private void csv(DbtNode node, ObjectNode source, Path file) throws IOException {
        boolean isSeed = node.kind().equals("seed");
        String delimiter = node.config("delimiter").asText(",");
        ObjectNode options = source.putObject("options").put("header", "true");
        if (isSeed) {
            options.put("sep", delimiter);
        }
        if (isSeed && !manifest.adapter().equals("duckdb")) {
            options.put("nullValue", "null");
        }
        CsvColumns columns = CsvColumns.of(file, delimiter, isSeed);
        ArrayNode select =
                project.fields(names.of(node)).putArray("steps").addObject().putArray("select");
        columns.types().forEach((name, inferred) -> {
            JsonNode declared = node.config("column_types").path(name);
            String type = declared.isTextual()
                    ? new SqlDialect(manifest.adapter())
                            .type(declared.asText())
                            .replaceFirst("(?i)^(var)?char\\s*\\(.*", "string")
                    : inferred;
            String quoted = name.matches("[A-Za-z_]\\w*") ? name : ColumnNames.quoted(name);
            // dbt takes 1.0 for a whole number, which Spark's cast from text does not.
            String value = Set.of("int", "bigint").contains(type)
                    ? "CAST(" + ColumnNames.quoted(name) + " AS decimal(20,0))"
                    : ColumnNames.quoted(name);
            select.add(type.equals("string") ? name : "CAST(" + value + " AS " + type + ") AS " + quoted);
        });
        if (columns.emptyRows() > 0) {
            project.mayDiffer(
                    node.label() + ": " + columns.emptyRows() + " of its rows have no value at all, and are left out");
        }
    }
}
