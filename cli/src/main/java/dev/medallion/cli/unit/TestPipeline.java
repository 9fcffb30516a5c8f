package dev.medallion.cli.unit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.Columns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The part of a pipeline that a test needs, with the given rows in place of what it would read. It touches nothing outside its folder. */
final class TestPipeline {
    private final UnitTest test;
    private final TableGraph graph;
    private final Path folder;
    private final ObjectNode json;
    private final List<String> external;
    private final ObjectNode standIns = ApiJson.MAPPER.createObjectNode();
    private final Set<String> added = new HashSet<>();

    private TestPipeline(PipelineSpec spec, UnitTest test, Path folder) {
        this.test = test;
        this.graph = new TableGraph(spec);
        this.folder = folder;
        json = ApiJson.MAPPER.valueToTree(spec.triggered());
        json.remove(List.of("external", "bronze", "silver", "gold"));
        external = spec.external().stream().map(ExternalTable::fullName).toList();
        standIns.putObject("lake").put("path", folder.resolve("external").toString());
        json.putObject("lake")
                .put("path", folder.resolve("lake").toString())
                .put("format", spec.lake().holdsDelta() ? "delta" : "iceberg");
    }

    /**
     * The pipelines to run in turn: one that writes the given external tables, if there are any, then the test's own.
     *
     * @throws UsageException with a line that starts with the test's field
     */
    static List<PipelineSpec> of(PipelineSpec spec, UnitTest test, Path folder) throws IOException {
        var pipeline = new TestPipeline(spec, test, folder);
        for (String name : test.given().keySet()) {
            if (!pipeline.external.contains(name)) {
                pipeline.table("given", name);
            }
        }
        pipeline.add(pipeline.table("table", test.table()));
        Stream.concat(test.given().keySet().stream(), test.schemas().keySet().stream())
                .filter(name -> !pipeline.added.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new UsageException(
                            "given: " + test.table() + " does not read " + name + " in this test; remove it");
                });
        return pipeline.standIns.has("bronze")
                ? List.of(valid(pipeline.standIns), valid(pipeline.json))
                : List.of(valid(pipeline.json));
    }

    private static PipelineSpec valid(ObjectNode json) {
        SpecReader.Result<PipelineSpec> result = SpecReader.pipeline(json);
        if (result instanceof SpecReader.Invalid<PipelineSpec> invalid) {
            throw new UsageException(invalid.problems().get(0).toString());
        }
        return ((SpecReader.Valid<PipelineSpec>) result).spec();
    }

    private TableNode table(String field, String name) {
        return graph.owner(name)
                .filter(table -> table.name().toString().equals(name))
                .orElseThrow(() -> new UsageException(
                        field + ": unknown table '" + name + "'; " + DidYouMean.hint(name, graph.names())));
    }

    private void add(TableNode node) throws IOException {
        String name = node.name().toString();
        if (!added.add(name)) {
            return;
        }
        List<ObjectNode> rows = test.given().get(name);
        Source source = node.spec().source();
        boolean standsIn = rows != null && !name.equals(test.table());
        if (!standsIn && (rows == null) != (source == null)) {
            throw new UsageException(
                    rows == null
                            ? "given: has no rows for " + name + "; give them, or those of a table between it and "
                                    + test.table()
                            : "given: " + name + " is the table under test; give rows for what it reads");
        }
        ObjectNode table = standsIn
                ? ApiJson.MAPPER.createObjectNode().put("name", node.name().name())
                : ApiJson.MAPPER.valueToTree(node.spec());
        table.remove("export");
        table.withObjectProperty("write").remove("maintain");
        if (rows != null) {
            table.set("source", source(name, rows, standsIn, declared(node.spec(), rows, standsIn)));
        }
        json.withArrayProperty(node.name().layer().toString()).add(table);
        for (TableNode input : standsIn ? List.<TableNode>of() : graph.inputs(node.name())) {
            add(input);
        }
        for (String read : standsIn ? Set.<String>of() : node.reads()) {
            if (external.contains(read) && added.add(read)) {
                addExternal(read);
            }
        }
    }

    private void addExternal(String name) throws IOException {
        List<ObjectNode> rows = test.given().get(name);
        if (rows == null) {
            throw new UsageException("given: has no rows for " + name + "; give them");
        }
        String own = name.substring(ExternalTable.PREFIX.length());
        standIns.withArrayProperty("bronze")
                .addObject()
                .put("name", "rows_of_" + own)
                .set("source", source(name, rows, true, ""));
        standIns.withArrayProperty("silver")
                .addObject()
                .put("name", own)
                .put(
                        "sql",
                        "SELECT * EXCEPT (" + String.join(", ", Columns.INGESTION) + ") FROM bronze.rows_of_" + own);
        json.withArrayProperty("external")
                .addObject()
                .put("name", own)
                .put("format", "delta")
                .put("path", folder.resolve("external/silver/" + own).toString());
    }

    private ObjectNode source(String name, List<ObjectNode> rows, boolean standsIn, String declared)
            throws IOException {
        Path file = Files.write(
                folder.resolve("given " + name + ".json"),
                rows.stream().map(ObjectNode::toString).toList());
        ObjectNode source = ApiJson.MAPPER
                .createObjectNode()
                .put("format", "json")
                .put("path", file.toString())
                .put("onMalformed", standsIn ? "fail" : "quarantine");
        String schema = test.schemas().getOrDefault(name, declared);
        return schema.isEmpty() ? source : source.put("schema", schema);
    }

    /** The types that the pipeline itself gives these rows. The others follow from the values. */
    private static String declared(TableSpec table, List<ObjectNode> rows, boolean standsIn) {
        Source source = table.source();
        if (standsIn && !table.columns().isEmpty()) {
            return table.columns().stream()
                    .filter(column -> column.type() != null || rows.stream().noneMatch(row -> row.has(column.name())))
                    .map(column ->
                            ColumnNames.quoted(column.name()) + " " + requireNonNullElse(column.type(), "string"))
                    .collect(Collectors.joining(", "));
        }
        if (source == null || (source.schema() == null && source.format() != Source.Format.CSV)) {
            return "";
        }
        return Optional.ofNullable(source.schema())
                .orElseGet(() -> rows.stream()
                        .flatMap(row -> row.propertyStream().map(Map.Entry::getKey))
                        .distinct()
                        .map(name -> ColumnNames.quoted(name) + " string")
                        .collect(Collectors.joining(", ")));
    }
}
