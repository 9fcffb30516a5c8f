package dev.medallion.api.validation;

import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.graph.Template;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.pipeline.Register;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Rules about parameters. A run may bring parameters of its own, so these take the ones that are given. */
public final class ParameterRules {
    public static final List<String> BUILT_IN = List.of("run_id", "run_time", "run_date");

    private ParameterRules() {}

    /** Parameters that the spec uses but that would get no value: unknown ones, and those that SQL writes as a path does. */
    public static List<ValidationError> unknown(PipelineSpec spec, Set<String> overrides) {
        var known = new TreeSet<>(spec.parameters().keySet());
        known.addAll(overrides);
        known.addAll(BUILT_IN);
        var problems = new ArrayList<ValidationError>();
        uses(spec)
                .forEach((field, snippet) -> snippet.parameters().stream()
                        .filter(name -> !known.contains(name))
                        .forEach(name -> problems.add(new ValidationError(
                                field,
                                "unknown parameter '" + name + "'; "
                                        + DidYouMean.to(name, known)
                                                .map(nearest -> "did you mean '" + nearest + "'?")
                                                .orElse("give it a value under spec.parameters"),
                                snippet.lineOf(":" + name)))));
        for (TableNode table : new TableGraph(spec).tables()) {
            table.snippets()
                    .forEach(snippet -> snippet.placeholdersInSql().stream()
                            .filter(name -> known.contains(name) || name.startsWith(Template.ENVIRONMENT_PREFIX))
                            .distinct()
                            .forEach(name -> problems.add(new ValidationError(
                                    table.field() + "." + snippet.field(),
                                    insteadOfPlaceholder(name),
                                    snippet.lineOf("${" + name)))));
        }
        return problems;
    }

    private static String insteadOfPlaceholder(String name) {
        return "${" + name + "} is plain text in SQL; "
                + (name.startsWith(Template.ENVIRONMENT_PREFIX)
                        ? "SQL cannot read the environment, so declare a parameter and write :name"
                        : "write :" + name + ", without quotes, or inside a longer string concat('a', :" + name
                                + ", 'b')");
    }

    /** Overrides that could change nothing, which are most likely misspelt. */
    public static List<ValidationError> unused(PipelineSpec spec, Set<String> overrides) {
        var known = new TreeSet<>(spec.parameters().keySet());
        uses(spec).values().forEach(snippet -> known.addAll(snippet.parameters()));
        BUILT_IN.forEach(known::remove);
        return overrides.stream()
                .filter(name -> !known.contains(name) && !BUILT_IN.contains(name))
                .sorted()
                .map(name -> new ValidationError(
                        "parameters." + name, "the pipeline has no such parameter; " + DidYouMean.hint(name, known)))
                .toList();
    }

    public static List<ValidationError> reserved(String field, Map<String, String> parameters) {
        return BUILT_IN.stream()
                .filter(parameters::containsKey)
                .map(name -> new ValidationError(
                        field + "." + name,
                        "is built in and cannot be set; choose another name, or set the run's time"))
                .toList();
    }

    /** By their fields. */
    private static Map<String, Snippet> uses(PipelineSpec spec) {
        var uses = new LinkedHashMap<String, Snippet>();
        BiConsumer<String, String> template =
                (field, text) -> uses.put(field, new Snippet(field, Snippet.Kind.TEMPLATE, text));
        template.accept("spec.lake.path", spec.lake().path());
        spec.lake().catalog().forEach((key, value) -> template.accept("spec.lake.catalog." + key, value));
        Optional.ofNullable(spec.lake().register())
                .map(Register::uri)
                .ifPresent(uri -> template.accept("spec.lake.register.uri", uri));
        for (int i = 0; i < spec.external().size(); i++) {
            ExternalTable table = spec.external().get(i);
            String field = "spec.external[" + i + "].";
            Optional.ofNullable(table.path()).ifPresent(path -> template.accept(field + "path", path));
            Optional.ofNullable(table.table()).ifPresent(name -> template.accept(field + "table", name));
            table.options().forEach((key, value) -> template.accept(field + "options." + key, value));
        }
        for (int i = 0; i < spec.jars().size(); i++) {
            template.accept("spec.jars[" + i + "]", spec.jars().get(i));
        }
        for (TableNode table : new TableGraph(spec).tables()) {
            table.snippets().forEach(snippet -> uses.put(table.field() + "." + snippet.field(), snippet));
        }
        return uses;
    }
}
