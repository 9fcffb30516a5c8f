package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.Resource;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProjectIT {
    private static final String SAMPLE = "samples/project";

    /** Runs the plugin's command as Argo CD does: in the Application's path, with its variables. */
    private static String generate(String overlays) {
        JsonNode generate = Manifest.parse(
                        Command.run("cat", "charts/argocd/plugin.yaml").succeed())
                .at("/spec/generate");
        return Command.run(
                        Map.of(
                                "ARGOCD_ENV_OVERLAYS",
                                overlays,
                                "PATH",
                                Command.CHECKOUT + File.pathSeparator + System.getenv("PATH")),
                        "",
                        Stream.concat(
                                        Stream.of("env", "-C", SAMPLE),
                                        Stream.of("command", "args")
                                                .flatMap(part ->
                                                        generate.get(part).valueStream())
                                                .map(JsonNode::asText))
                                .toList())
                .succeed();
    }

    @Test
    void theApiServerRefusesAProjectThatWasNotRendered() {
        assertThat(NAMESPACE.kubectl("apply", "-f", SAMPLE + "/pipeline.yaml").fail())
                .contains("spec.include", "medallion render");
    }

    @Test
    void aProjectRenderedByArgoCdsPluginGivesTheLaptopsRowsAndARunTakesAFileBack(@TempDir Path folder) {
        Claim claim = Claim.create(NAMESPACE, "project");
        claim.upload(SAMPLE + "/data", "data");

        NAMESPACE.apply(generate("cluster.yaml"));
        NAMESPACE.awaitEnd("project", "Succeeded");

        claim.download("lake", folder.resolve("lake"));
        assertThat(Command.run(
                                "./medallion",
                                "query",
                                SAMPLE + "/pipeline.yaml",
                                "TABLE gold.revenue",
                                "--lake",
                                folder.resolve("lake").toString(),
                                "-o",
                                "csv")
                        .succeed()
                        .lines())
                .containsExactlyInAnyOrderElementsOf(List.of("customer,revenue", "north,25.00", "south,15.50"));

        NAMESPACE.patch("mp/project", "spec: {allowActions: [forget]}");
        NAMESPACE.createRun(
                "project-forget", "pipeline: project, action: {type: forget, table: bronze.orders, file: 1.csv}");
        Resource forgotten = NAMESPACE.awaitRun(
                "project", run -> run.text("/metadata/name").equals("project-forget") && run.finished());
        assertThat(forgotten.phase()).as(forgotten.json().toPrettyString()).isEqualTo("Succeeded");
        assertThat(forgotten.json().at("/status/advice").toString()).contains("bronze.orders: loses 5 ingested rows");
        assertThat(NAMESPACE.runs("project")).hasSize(2);
    }

    @Test
    void theApiServerTakesTwoThousandTables(@TempDir Path folder) throws IOException {
        String tables = IntStream.range(0, 2000)
                .mapToObj(i ->
                        "    - {name: t%d, sql: SELECT %1$d AS n, steps: [{filter: n > 0}], expect: [{name: a, notNull: [\"n\"]}]}\n"
                                .formatted(i))
                .collect(Collectors.joining());
        Path file = Files.writeString(
                folder.resolve("many.yaml"),
                "apiVersion: medallion.dev/v1alpha1\nkind: MedallionPipeline\nmetadata: {name: many}\nspec:\n  suspend: true\n  lake: {path: s3a://lake/many}\n  gold:\n"
                        + tables);

        NAMESPACE.kubectl("apply", "--server-side", "-f", file.toString()).succeed();

        assertThat(NAMESPACE
                        .kubectl("wait", "mp/many", "--for=condition=Ready", "--timeout=60s")
                        .succeed())
                .contains("condition met");
        NAMESPACE.kubectl("delete", "mp/many").succeed();
    }
}
