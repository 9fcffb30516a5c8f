package dev.medallion.api.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunSpec;
import dev.medallion.api.table.TableSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A fragment in the manual lacks the rest of its pipeline, but each field that it has must exist and hold a fitting value. */
class DocFragmentsTest {
    private static final Pattern BLOCK = Pattern.compile("(?s)```yaml\n(.*?)```");
    /** The first keys of chart values and of unit tests. */
    private static final Set<String> NOT_PIPELINES =
            Set.of("pipelineNamespaces", "pipelineNamespaceSelector", "historyServer", "tests");

    private static List<ValidationError> problems(JsonNode fragment) {
        if (fragment.isArray()) {
            return fragment.valueStream()
                    .flatMap(table -> problems(table, TableSpec.class).stream())
                    .toList();
        }
        if (fragment.has("spec")) {
            return problems(
                    fragment.get("spec"),
                    fragment.path("kind").asText().equals("MedallionRun") ? RunSpec.class : PipelineSpec.class);
        }
        String first = fragment.fieldNames().next();
        // An Argo CD Application has a source too.
        if (NOT_PIPELINES.contains(first) || fragment.path("source").has("plugin")) {
            return List.of();
        }
        return problems(
                fragment, Property.of(TableSpec.class).containsKey(first) ? TableSpec.class : PipelineSpec.class);
    }

    private static List<ValidationError> problems(JsonNode fragment, Class<?> type) {
        var shape = new SchemaValidator();
        shape.check("", fragment, ApiJson.MAPPER.constructType(type));
        return shape.problems().stream()
                .filter(problem -> !problem.message().contains("required")
                        && !problem.field().endsWith("$patch"))
                .toList();
    }

    @Test
    void aWrongFieldIsFound() throws IOException {
        assertThat(problems(new YAMLMapper().readTree("write: {mode: upsert, key: [id]}")))
                .hasSize(2);
    }

    @Test
    void everyFragmentFits() throws IOException {
        var found = new ArrayList<String>();
        int fragments = 0;
        try (var pages = Files.newDirectoryStream(Path.of(System.getProperty("medallion.checkout"), "docs"), "*.md")) {
            for (Path page : pages) {
                for (var block : BLOCK.matcher(Files.readString(page)).results().toList()) {
                    fragments++;
                    problems(new YAMLMapper().readTree(block.group(1)))
                            .forEach(problem -> found.add(page.getFileName() + ": " + problem));
                }
            }
        }
        assertThat(fragments).isGreaterThan(40);
        assertThat(found).isEmpty();
    }
}
