package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.manifest.Manifest;
import dev.medallion.api.manifest.ManifestFile;
import dev.medallion.api.manifest.PipelineDocument;
import dev.medallion.api.run.RunRequest;
import dev.medallion.cli.local.EmbeddedSpark;
import dev.medallion.cli.local.SparkLog;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.spark.sql.SqlSyntax;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Writes a project from dbt's manifest, tries it in a dry run, and reports what needs a person. */
public final class DbtImport {
    static final String REPORT = "dbt-import.md";

    private final DbtManifest manifest;
    private final ProjectFiles project = new ProjectFiles();

    public DbtImport(Path manifest) {
        this.manifest = DbtManifest.read(manifest);
    }

    public void writeTo(Path folder, PrintWriter out) throws IOException {
        if (manifest.of("model", "snapshot", "seed").findAny().isEmpty()) {
            throw new UsageException(
                    manifest.file() + " has no model, seed or snapshot; give the manifest of a project that has");
        }
        convert();
        project.writeTo(
                folder,
                StringUtils.defaultIfEmpty(
                        StringUtils.strip(
                                StringUtils.left(
                                        manifest.project()
                                                .toLowerCase(Locale.ROOT)
                                                .replaceAll("[^a-z0-9]+", "-"),
                                        40),
                                "-"),
                        "dbt"));
        Path file = folder.resolve("pipeline.yaml");
        List<String> faults = faults(file);
        String report = section("Needs an edit before it runs", faults)
                + section("Not carried over", project.notCarriedOver())
                + section("May give other rows than dbt", project.mayDiffer());
        Files.writeString(
                folder.resolve(REPORT),
                "# Import of " + manifest.project() + "\n\n"
                        + (report.isEmpty() ? "Everything was carried over.\n" : report.stripTrailing() + "\n"));
        out.print(report);
        out.println(Stream.of("model", "snapshot", "seed", "source", "test")
                .map(kind -> kind + "s " + manifest.of(kind).count())
                .collect(Collectors.joining(", ", "Wrote " + file + " and " + REPORT + " from: ", "")));
        out.println("Next: medallion " + (faults.isEmpty() ? "run " : "plan ") + file);
    }

    private void convert() throws IOException {
        var names = new DbtNames(manifest);
        var inputs = new DbtInputs(manifest, names, project);
        var models = new DbtModels(manifest, names, project);
        Set<String> read = manifest.of("model", "snapshot", "test")
                .flatMap(node -> node.parents().stream())
                .collect(Collectors.toSet());
        for (DbtNode node : manifest.of("seed", "source", "model", "snapshot").toList()) {
            if (node.kind().equals("source") && !read.contains(node.id())) {
                project.notCarriedOver(node.label() + ", which nothing reads");
                continue;
            }
            project.fields(names.of(node)).setAll(node.descriptions());
            switch (node.kind()) {
                case "seed" -> {
                    inputs.seed(node);
                    models.noteSettings(node);
                }
                case "source" -> inputs.source(node);
                case "model" -> models.model(node);
                default -> models.snapshot(node);
            }
            if (!names.of(node).name().equalsIgnoreCase(node.text("name"))) {
                project.mayDiffer(node.label() + ": it is named " + names.of(node));
            }
            if (node.json().path("freshness").findValues("count").stream().anyMatch(JsonNode::isNumber)) {
                project.notCarriedOver(node.label() + ": its freshness; write it as an assert");
            }
        }
        manifest.of("test").forEach(new DbtTests(manifest, names, models, project)::add);
        manifest.of("analysis", "operation", "function").forEach(node -> project.notCarriedOver(node.label()));
        for (String part : List.of(
                "unit_tests", "exposures", "metrics", "semantic_models", "saved_queries", "functions", "disabled")) {
            manifest.json()
                    .path(part)
                    .fieldNames()
                    .forEachRemaining(
                            id -> project.notCarriedOver(id + (part.equals("disabled") ? ", which is disabled" : "")));
        }
    }

    private List<String> faults(Path file) {
        SparkLog.off();
        Manifest read = ManifestFile.read(file, List.of(), SqlSyntax::problems);
        if (!read.errors().isEmpty()) {
            return read.errors();
        }
        PipelineDocument pipeline = read.pipelines().get(0);
        var request = new RunRequest("init", "init", Instant.now(), pipeline.spec(), Map.of(), List.of(), List.of());
        return EmbeddedSpark.engine(
                        pipeline.spec(),
                        file.toAbsolutePath().normalize().resolveSibling("").toUri(),
                        log -> {})
                .plan(
                        request,
                        warning -> {},
                        plans -> plans.stream()
                                .filter(plan -> plan.fault() != null || project.isGap(plan.table()))
                                .map(plan -> pipeline.locate(plan.table() + ": "
                                        + (project.isGap(plan.table()) ? "it is marked TODO" : plan.reason())))
                                .toList());
    }

    private static String section(String title, List<String> lines) {
        return lines.isEmpty()
                ? ""
                : lines.stream()
                        .map(line -> "- " + TextTable.printable(line) + "\n")
                        .collect(Collectors.joining("", "## " + title + "\n\n", "\n"));
    }
}
