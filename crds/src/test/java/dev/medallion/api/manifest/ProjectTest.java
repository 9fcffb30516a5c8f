package dev.medallion.api.manifest;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.api.validation.ParameterRules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables in files of their own, overlays, and the one resource that they make. */
class ProjectTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private void include(String globs) throws IOException {
        write("pipeline.yaml", """
                apiVersion: medallion.dev/v1alpha1
                kind: MedallionPipeline
                metadata: {name: shop}
                spec:
                  lake: {path: lake}
                  include: %s
                  schedule: {cron: "@daily"}
                  bronze: [{name: inline, source: {format: csv, path: in}}]
                """.formatted(globs));
    }

    @BeforeEach
    void project() throws IOException {
        include("[\"**/*\"]");
        write("bronze/orders.yaml", "source: {format: csv, path: data/orders}\n");
        write("models/silver/sales/orders.sql", "-- One row an order.\nSELECT *\nFROM bronze.orders;\n");
        write("models/silver/sales/orders.yml", "write: {mode: merge, keys: [id]}\n");
        write("gold/total.sql", "SELECT count(*) AS n FROM silver.orders\n");
    }

    private Manifest read(String... overlays) {
        return ManifestFile.read(
                folder.resolve("pipeline.yaml"),
                Stream.of(overlays).map(folder::resolve).toList(),
                spec -> ParameterRules.unknown(spec, Set.of()));
    }

    private PipelineDocument valid(String... overlays) {
        Manifest manifest = read(overlays);
        assertThat(manifest.errors()).isEmpty();
        return manifest.pipelines().get(0);
    }

    private String error(String... overlays) {
        List<String> errors = read(overlays).errors();
        assertThat(errors).hasSize(1);
        return errors.get(0).replace(folder + "/", "");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[\"**/*\"]", "[bronze, models/, ./gold]", "[\"**/*.{sql,yaml,yml}\", \"gold/*\"]", "[.]"})
    void eachFileDefinesTheTableOfItsName(String globs) throws IOException {
        include(globs);
        for (String other : List.of(
                "gold/README.md",
                "gold/._total.sql",
                "gold/total.sql~",
                "gold/total.test.yaml",
                "tests/total.yaml",
                ".git/gold/old.sql",
                "lake/_medallion/lock",
                "lake/gold/stray.sql")) {
            write(other, "not a table");
        }
        Files.createSymbolicLink(folder.resolve("gold/loop"), folder.resolve("gold"));

        PipelineSpec spec = valid().spec();

        assertThat(spec.include()).isNull();
        assertThat(spec.bronze()).extracting(TableSpec::name).containsExactly("inline", "orders");
        assertThat(spec.silver().get(0).sql()).startsWith("-- One row");
        assertThat(spec.silver().get(0).write().mode()).isEqualTo(Write.Mode.MERGE);
        assertThat(spec.gold()).extracting(TableSpec::name).containsExactly("total");
    }

    @Test
    void theRenderedBytesDoNotDependOnHowFilesAreSavedOrSorted() throws IOException {
        String rendered = valid().render();
        Path orders = folder.resolve("models/silver/sales/orders.sql");
        Files.writeString(orders, "\uFEFF" + Files.readString(orders).replace("\n", "\r\n"));
        Files.writeString(write("a/gold/total.sql", ""), Files.readString(folder.resolve("gold/total.sql")), UTF_16);
        Files.delete(folder.resolve("gold/total.sql"));

        assertThat(valid().render())
                .isEqualTo(rendered)
                .contains("      sql: |\n        -- One row an order.\n        SELECT *\n")
                .doesNotContain("include", "retry");
    }

    @Test
    void theRenderedResourceIsTheSamePipelineWhateverItsTextHolds() throws IOException {
        List<String> texts = List.of(
                "",
                "y",
                "No",
                "null",
                "~",
                "<<",
                "0777",
                "1e3",
                "1_000",
                "2026-03-01",
                "a: b",
                " a\n b\n",
                "a \nb",
                "a\n\n\n",
                "a\n---\nb",
                "a\n\tb",
                "a\r\nb",
                "a\u0085b\nc",
                "a\u2028b\nc",
                "\u0007\n😀\né",
                "#a",
                "${x}");
        var parameters = ApiJson.MAPPER.createObjectNode().put("number", 1.5e20).put("flag", true);
        texts.forEach(text -> parameters.put("p" + parameters.size(), text));
        var settings = ApiJson.MAPPER.createObjectNode();
        texts.stream().skip(1).forEach(text -> settings.put(text, "x"));
        write(
                "odd.json",
                "{\"spec\": {\"parameters\": %s, \"bronze\": [{\"name\": \"orders\", \"write\": {\"properties\": %s}}]}}"
                        .formatted(parameters, settings)
                        .replace("\u0085", "\\u0085")
                        .replace("\u2028", "\\u2028"));
        PipelineDocument project = valid("odd.json");

        Manifest rendered = ManifestFile.read(write("rendered.txt", project.render()));

        assertThat(rendered.errors()).isEmpty();
        assertThat(project.spec().parameters().values()).containsAll(texts);
        assertThat(rendered.pipelines().get(0).spec()).isEqualTo(project.spec());
        assertThat(rendered.pipelines().get(0).render()).isEqualTo(project.render());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
        gold/a.sql | -- silver.order\\nSELECT 1\\nFROM silver.order | gold/a.sql:3: unknown table 'silver.order'; did you mean 'silver.orders'?
        gold/a.sql | SELECT ':day',\\n:day | gold/a.sql:2: unknown parameter 'day'
        gold/a.sql | ^^ | gold/a.sql:1: is empty
        gold/a.yaml | ^description: x\\nsql: |\\n  SELECT 1\\n  FROM gold.b^ | gold/a.yaml:4: sql: unknown table 'gold.b'
        gold/a.yaml | # soon | gold/a.yaml:1: give exactly one of source, from, sql and python
        gold/a.yaml | - from: gold.total | gold/a.yaml:1: this is not a map
        gold/a.yaml | from: gold.total\\n---\\nfrom: gold.b | gold/a.yaml:3: this is a second document
        gold/total.yaml | description: x\\nwrite:\\n  mode: merge | gold/total.yaml:2: write.keys: merge and scd2 need keys
        gold/total.yaml | expect:\\n  - {name: a, chek: n > 0} | gold/total.yaml:2: expect[0].chek: unknown field; did you mean 'check'?
        gold/total.yaml | from: silver.orders | gold/total.yaml:1: from: the table's input is in gold/total.sql
        gold/total.yaml | name: other | gold/total.yaml:1: name: differs from the file's name
        gold/old/total.sql | SELECT 1 | gold/total.sql: defines gold.total, as gold/old/total.sql does
        gold/old/total.yaml | description: x | gold/old/total.yaml: defines gold.total, as gold/total.sql does
        bronze/orders.yml | description: x | bronze/orders.yml: defines bronze.orders, as bronze/orders.yaml does
        bronze/inline.sql | SELECT 1 | pipeline.yaml:8: spec.bronze[0]: defines bronze.inline, as bronze/inline.sql does
        gold/Daily Total.sql | SELECT 1 | gold/Daily Total.sql: a file gives its table its name
        marts/a.sql | SELECT 1 | marts/a.sql: is below no folder named bronze, silver or gold
        """)
    void anErrorNamesTheUsersFileAndLine(String file, String text, String error) throws IOException {
        write(file, text.replace("\\n", "\n"));

        assertThat(error()).startsWith(error);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        [bronze, models, glod] | pipeline.yaml:6: spec.include[2]: 'glod' matches no .sql, .py or .yaml file
        [bronze, models, "gold/[a"] | pipeline.yaml:6: spec.include[2]: 'gold/[a' is not a valid glob
        gold | pipeline.yaml:6: spec.include: is not a list
        [bronze, "**/*.sql"] | models/silver/sales/orders.yml: belongs to silver.orders, but no entry of include matches it
        """)
    void aGlobThatMissesIsAnError(String globs, String error) throws IOException {
        include(globs);

        assertThat(error()).startsWith(error);
    }

    @Test
    void overlaysMergeInOrderAndTablesByName() throws IOException {
        write("production.yaml", """
                metadata: {namespace: data}
                spec:
                  lake: {path: s3a://lake/shop}
                  schedule: null
                  parameters: {a: "1", b: "1"}
                  bronze:
                    - {name: orders, source: {path: s3a://raw/orders}}
                    - {name: inline, $patch: delete}
                  gold: [{name: more, from: gold.total}]
                """);
        write("europe.yaml", "spec: {parameters: {b: \"2\"}, silver: [{name: orders, write: {keys: [region]}}]}");

        PipelineDocument pipeline = valid("production.yaml", "europe.yaml");

        PipelineSpec spec = pipeline.spec();
        assertThat(pipeline.render()).contains("namespace: data");
        assertThat(spec.lake().path()).isEqualTo("s3a://lake/shop");
        assertThat(spec.schedule()).isNull();
        assertThat(spec.parameters()).isEqualTo(Map.of("a", "1", "b", "2"));
        assertThat(spec.bronze())
                .extracting(
                        table -> table.source().format() + " " + table.source().path())
                .containsExactly("CSV s3a://raw/orders");
        assertThat(spec.silver().get(0).write().keys()).containsExactly("region");
        assertThat(spec.gold()).extracting(TableSpec::name).containsExactly("total", "more");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        lake: {path: x} | patch.yaml:1: lake: unknown field
        spec:\\n  gold:\\n    - {name: totl, description: x} | patch.yaml:3: spec.gold[0]: there is no table 'totl' in this layer; did you mean 'total'?
        spec:\\n  gold:\\n    - description: x | patch.yaml:3: spec.gold[0]: has no name
        spec:\\n  bronze:\\n    - name: orders\\n      source: {format: cvs} | patch.yaml:4: spec.bronze[0].source.format: 'cvs' is not supported
        spec: {silver: [{name: orders, $patch: delete}]} | gold/total.sql:1: unknown table 'silver.orders'
        spec: {include: [bronze, gold]} | gold/total.sql:1: unknown table 'silver.orders'
        """)
    void anErrorThatAnOverlayCausesNamesItsPlace(String patch, String error) throws IOException {
        write("patch.yaml", patch.replace("\\n", "\n"));

        assertThat(error("patch.yaml")).startsWith(error);
    }
}
