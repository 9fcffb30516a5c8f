package dev.medallion.api.resource;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.crdv2.generator.CRDGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generates the CRDs, the field reference and the editors' schema. With {@code -Dmedallion.regenerate} it rewrites the committed ones. */
class CrdFilesTest {
    private static final Path CHECKOUT = Path.of(System.getProperty("medallion.checkout"));
    private static final Path COMMITTED = CHECKOUT.resolve("charts/medallion/files");

    @Test
    void everyFieldHasADescription() throws IOException {
        for (String file : List.of("medallionpipelines.yaml", "medallionruns.yaml")) {
            JsonNode schema =
                    new YAMLMapper().readTree(COMMITTED.resolve(file).toFile()).findValue("openAPIV3Schema");
            assertThat(undescribed(file, schema)).isEmpty();
        }
    }

    private static Stream<String> undescribed(String path, JsonNode schema) {
        return (schema.has("items") ? schema.get("items") : schema)
                .path("properties").properties().stream().flatMap(field -> {
                    String name = path + "." + field.getKey();
                    return field.getValue().has("description") ? undescribed(name, field.getValue()) : Stream.of(name);
                });
    }

    @Test
    void committedCrdsAreCurrent(@TempDir Path generated) throws IOException {
        new CRDGenerator()
                .inOutputDir(generated.toFile())
                .withPostProcessor(new CrdSchemas())
                .withMinQuotes(false)
                .customResourceClasses(MedallionPipeline.class, MedallionRun.class)
                .generate();
        var schemas = new ArrayList<JsonNode>();
        for (String plural : List.of("medallionpipelines", "medallionruns")) {
            String current = Files.readString(generated.resolve(plural + ".medallion.dev-v1.yml"));
            requireCurrent(COMMITTED.resolve(plural + ".yaml"), current);
            schemas.add(new YAMLMapper().readTree(current).findValue("openAPIV3Schema"));
        }
        requireCurrent(CHECKOUT.resolve("docs/reference.md"), FieldReference.of(schemas.get(0), schemas.get(1)));
        requireCurrent(
                CHECKOUT.resolve("crds/src/main/resources/dev/medallion/api/pipeline/pipeline.schema.json"),
                EditorSchema.of(schemas.get(0)));
    }

    private static void requireCurrent(Path committed, String current) throws IOException {
        if (System.getProperty("medallion.regenerate") != null) {
            Files.createDirectories(committed.getParent());
            Files.writeString(committed, current);
        }
        assertThat(Files.readString(committed).equals(current))
                .as("%s is stale; run: mvn test -pl crds -Dmedallion.regenerate", committed)
                .isTrue();
    }
}
