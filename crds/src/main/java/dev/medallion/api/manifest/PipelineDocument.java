package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.python.PythonLine;
import dev.medallion.api.sql.SqlLine;
import dev.medallion.api.validation.ValidationError;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One valid MedallionPipeline of a file, with what it includes and its overlays. */
public final class PipelineDocument {
    /** A run's failure starts with its table, and often goes on with a field. */
    private static final Pattern FAILURE = Pattern.compile(
            "(?s)(\\w+\\.\\w+): (?:((?:sql|python|columns|steps|expect|write|source|export)[\\w.\\[\\]]*)[ :])?.*");

    private final JsonNode resource;
    private final PipelineSpec spec;
    private final Function<String, Origin> origins;

    PipelineDocument(JsonNode resource, PipelineSpec spec, Function<String, Origin> origins) {
        this.resource = resource;
        this.spec = spec;
        this.origins = origins;
    }

    public String name() {
        return resource.path("metadata").path("name").asText();
    }

    public PipelineSpec spec() {
        return spec;
    }

    /** The resource as YAML that needs no other file. It has no defaults that the user did not write. */
    public String render() {
        return YamlWriter.write(resource);
    }

    /** One line, with the file and line of the error's field. */
    public String describe(ValidationError error) {
        Origin origin = origins.apply(error.field()).at(error.line());
        return new ManifestError(origin.line(), origin.field(), error.message())
                .describe(origin.file().toString());
    }

    /** A failure's message, followed by the file and line of its table's definition, if it is a table's. */
    public String locate(String failure) {
        Optional<PythonLine> python = PythonLine.in(failure);
        if (python.isPresent()) {
            return locate(failure, python.get());
        }
        Matcher parts = FAILURE.matcher(failure);
        Optional<TableNode> table = parts.matches() ? new TableGraph(spec).owner(parts.group(1)) : Optional.empty();
        if (table.isEmpty()) {
            return failure;
        }
        // A fault in the data names no field, so its line is the query's only where there is no other SQL.
        String field = parts.group(2) != null
                ? "." + parts.group(2)
                : table.get().spec().sql() != null && table.get().spec().steps().isEmpty() ? ".sql" : "";
        Origin origin = origins.apply(table.get().field() + field).at(field.isEmpty() ? 0 : SqlLine.in(failure));
        return SqlLine.without(failure) + " (" + origin.file() + ":" + origin.line() + ")";
    }

    private String locate(String failure, PythonLine python) {
        String field = python.isModule()
                ? "spec.python.modules." + python.name()
                : new TableGraph(spec)
                        .owner(python.name())
                        .map(table -> table.field() + ".python")
                        .orElse("spec");
        Origin origin = origins.apply(field).at(python.line());
        return failure.replace(python.note(), " (" + origin.file() + ":" + origin.line() + ")");
    }
}
