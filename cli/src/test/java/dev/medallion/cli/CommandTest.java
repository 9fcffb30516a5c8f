package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.servers.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class CommandTest {
    private static final Predicate<String> WITHOUT_SPARK =
            entry -> !entry.matches(".*/org/(apache/(spark|hadoop)|scala-lang)/.*");

    @TempDir
    Path folder;

    @Test
    void validateNamesFileLineAndField() throws IOException {
        Path wrong = Call.pipeline(folder, "gold:\n  - name: a\n    sqll: SELECT 1\n");
        Path unbound = Call.pipeline(folder.resolve("other"), "gold:\n  - name: a\n    sql: SELECT :nobody\n");

        Call call = Call.of("validate", wrong, unbound, folder.resolve("absent.yaml"));

        assertThat(call.exitCode()).isEqualTo(2);
        assertThat(call.err().lines())
                .hasSize(3)
                .startsWith(
                        "error: " + wrong + ":8: spec.gold[0].sqll: unknown field; did you mean 'sql'?",
                        "error: " + unbound
                                + ":8: spec.gold[0].sql: unknown parameter 'nobody'; give it a value under spec.parameters");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            --table | gold.b | did you mean 'gold.a'?
            --full-refresh | a | did you mean 'gold.a'?
            --param | limt=1 | did you mean 'limit'?
            --param | run_id=1 | is built in
            --run-time | noon | write it like 2026-03-01
            --tabel | gold.a | see 'medallion run --help'
            """)
    void aWrongCallDoesNothing(String option, String value, String fix) throws IOException {
        Call call = Call.of(
                "run",
                Call.pipeline(folder, "parameters: {limit: 1}\ngold: [{name: a, sql: SELECT 1}]"),
                option,
                value);
        assertThat(call.exitCode()).isEqualTo(2);
        assertThat(call.err()).hasLineCount(1).contains(fix);
        assertThat(folder.resolve("lake")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 | InvalidInput | source: {format: csv, path: nowhere}
            1 | InvalidInput | sql: SELECT 1 / id AS n FROM range(1)
            2 | InvalidDefinition | sql: SELECT nothing
            3 | ExpectationFailed | sql: SELECT 1 AS n, expect: [{name: big, assert: sum(n) > 1}]
            """)
    void theExitCodeTellsTheKindOfFailure(int exitCode, String reason, String table) throws IOException {
        Call call = Call.of("run", Call.pipeline(folder, "gold: [{name: a, " + table + "}]"), "-o", "json");
        assertThat(call.exitCode()).isEqualTo(exitCode);
        assertThat(call.json().path("phase").asText()).isEqualTo("Failed");
        assertThat(call.json().path("reason").asText()).isEqualTo(reason);
        assertThat(call.err().lines()).last().asString().startsWith("error: gold.a: ");
        assertThat(call.err()).doesNotContain("Exception", "\tat ");
    }

    @Test
    void helpHasExamplesAndTheShellCompletesEveryCommand() {
        String completion = Call.of("completion").succeeds().out();
        for (String verb :
                "init validate plan test run query report render trigger backfill status logs cancel suspend resume ui schema"
                        .split(" ")) {
            assertThat(Call.of(verb, "--help").succeeds().out())
                    .containsPattern("(?s)Examples?:.*medallion " + verb)
                    .doesNotContain("\u001b");
            assertThat(completion).contains("_picocli_medallion_" + verb);
        }
        assertThat(Call.of("rum").err()).contains("did you mean 'run'?");
        assertThat(Call.of("schema").json().at("/definitions/table/properties/write/properties/mode/enum"))
                .hasSize(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        trigger shop --wait          | does not answer
        status --context other       | there is no context 'other'
        """)
    void theClusterVerbsWorkWithoutSparksJars(String call, String said) throws Exception {
        Path kubeconfig = Files.writeString(folder.resolve("kubeconfig"), """
        current-context: closed
        contexts: [{name: closed, context: {cluster: closed}}]
        clusters: [{name: closed, cluster: {server: "http://127.0.0.1:%d"}}]
        """.formatted(Host.freePort()));
        ProcessBuilder command = Jvm.of(folder, WITHOUT_SPARK, Medallion.class, call.split(" "));
        command.environment().put("KUBECONFIG", kubeconfig.toString());
        assertThat(command.start().inputReader().lines())
                .singleElement()
                .asString()
                .contains(said);
    }

    @Test
    void validateStartsNoSparkAndRenderNeedsNone() throws Exception {
        Call.pipeline(folder, "gold: [{name: a, sql: SELECT 1}]");
        ProcessBuilder validate = Jvm.of(folder, entry -> true, Medallion.class, "validate", "pipeline.yaml");
        validate.command().add(1, "-Xlog:class+init=info:file=classes.log");
        ProcessBuilder render = Jvm.of(folder, WITHOUT_SPARK, Medallion.class, "render", "pipeline.yaml");

        assertThat(validate.start().inputReader().lines()).containsExactly("pipeline.yaml: test is valid");
        assertThat(Files.readString(folder.resolve("classes.log")))
                .contains("/SparkSqlParser'")
                .doesNotContain("'org/apache/spark/SparkContext'");
        assertThat(render.start().inputReader().lines()).endsWith("      sql: \"SELECT 1\"");
    }

    @Test
    void queryPrintsEachFormat() throws IOException {
        Path file = Call.pipeline(folder, """
                schedule: {cron: "@daily", timeZone: Asia/Tokyo}
                gold: [{name: a, sql: "SELECT :who AS who, :run_date AS day, 1.50 AS n, NULL AS none"}]
                """);
        assertThat(Call.of("query", file, "TABLE gold.a").err()).contains("run the pipeline first");
        Call.of("run", file, "--param", "who=a,\"b\"", "--run-time", "2026-03-01T20:00:00Z")
                .succeeds();

        assertThat(Call.of("query", file, "TABLE gold.a").out().lines())
                .containsExactly("who    day            n  none", "a,\"b\"  2026-03-02  1.50  NULL");
        assertThat(Call.of("query", file, "TABLE gold.a;", "-o", "csv").out().lines())
                .containsExactly("who,day,n,none", "\"a,\"\"b\"\"\",2026-03-02,1.50,");
        assertThat(Call.of("query", file, "TABLE gold.a", "-o", "json").out().lines())
                .containsExactly("{\"who\":\"a,\\\"b\\\"\",\"day\":\"2026-03-02\",\"n\":1.50,\"none\":null}");
        assertThat(Call.of("query", file, "DELETE FROM gold.a").exitCode()).isEqualTo(2);
    }
}
