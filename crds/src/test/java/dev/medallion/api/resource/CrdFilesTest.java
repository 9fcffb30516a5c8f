package dev.medallion.api.resource;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.crdv2.generator.CRDGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generates the CRDs. With {@code -Dmedallion.regenerate} it rewrites the committed ones. */
class CrdFilesTest {
    private static final Path COMMITTED = Path.of(System.getProperty("medallion.checkout"), "charts/medallion/files");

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
        for (String plural : List.of("medallionpipelines", "medallionruns")) {
            String current = Files.readString(generated.resolve(plural + ".medallion.dev-v1.yml"));
            Path committed = COMMITTED.resolve(plural + ".yaml");
            if (System.getProperty("medallion.regenerate") != null) {
                Files.createDirectories(COMMITTED);
                Files.writeString(committed, current);
            }
            assertThat(Files.readString(committed).equals(current))
                    .as("%s is stale; run: mvn test -pl crds -Dmedallion.regenerate", committed)
                    .isTrue();
        }
    }
}
