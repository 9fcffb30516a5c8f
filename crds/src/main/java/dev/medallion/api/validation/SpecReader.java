package dev.medallion.api.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.MavenCoordinate;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Turns the JSON of a spec into its record, with defaults, or says everything that is wrong with it. */
public final class SpecReader {
    /** A spec or its problems, never both. */
    public sealed interface Result<T> {}

    public record Valid<T>(T spec) implements Result<T> {}

    public record Invalid<T>(List<ValidationError> problems) implements Result<T> {}

    private SpecReader() {}

    public static Result<PipelineSpec> pipeline(JsonNode spec) {
        return read(spec, PipelineSpec.class, SpecReader::problems);
    }

    public static Result<RunSpec> run(JsonNode spec) {
        return read(spec, RunSpec.class, run -> List.of());
    }

    /** What is wrong with a spec whose fields have the right shape. */
    public static List<ValidationError> problems(PipelineSpec spec) {
        if (spec.include() != null) {
            return List.of(new ValidationError("spec.include", PipelineSpec.RENDER_FIRST));
        }
        int tables = spec.bronze().size() + spec.silver().size() + spec.gold().size();
        if (tables == 0) {
            return List.of(new ValidationError("spec", "there is no table; add one under bronze, silver or gold"));
        }
        if (tables > PipelineSpec.MAX_TABLES) {
            return List.of(new ValidationError(
                    "spec",
                    tables + " tables are more than the limit of " + PipelineSpec.MAX_TABLES + "; split the pipeline"));
        }
        var graph = new TableGraph(spec);
        var problems = new ArrayList<ValidationError>();
        graph.tables().forEach(table -> problems.addAll(TableRules.problems(table, spec.lake())));
        problems.addAll(GraphRules.problems(graph, spec.external()));
        PythonRules.check(problems, spec.pythonOrNone(), graph);
        problems.addAll(ParameterRules.reserved("spec.parameters", spec.parameters()));
        var found = new ValidationErrors("spec", problems);
        Catalogs.check(found.at("lake.catalog"), spec.lake());
        Catalogs.checkRegister(found.at("lake.register"), spec.lake());
        Catalogs.checkExternal(found, spec.external());
        for (int i = 0; i < spec.jars().size(); i++) {
            String jar = spec.jars().get(i);
            found.at("jars", i)
                    .require(
                            !jar.startsWith(MavenCoordinate.PREFIX)
                                    || MavenCoordinate.parse(jar).isPresent(),
                            "is not maven:group:artifact:version with a released version; name one, such as maven:com.mysql:mysql-connector-j:8.4.0");
        }
        StreamRules.pipeline(found, spec);
        problems.addAll(ClusterRules.problems(spec));
        return problems;
    }

    private static <T> Result<T> read(JsonNode json, Class<T> type, Function<T, List<ValidationError>> rules) {
        Optional<ValidationError> excess = JsonLimits.problem(json);
        if (excess.isPresent()) {
            return new Invalid<>(List.of(excess.get()));
        }
        var shape = new SchemaValidator();
        JsonNode complete = shape.check("spec", json, ApiJson.MAPPER.constructType(type));
        if (!shape.problems().isEmpty()) {
            return new Invalid<>(shape.problems());
        }
        T spec = ApiJson.MAPPER.convertValue(complete, type);
        List<ValidationError> problems = rules.apply(spec);
        return problems.isEmpty() ? new Valid<>(spec) : new Invalid<>(problems);
    }
}
