package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A folder of SQL files, through the command. */
class ProjectRunTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private Path project() throws IOException {
        write("data/1.csv", "id,amount\n1,5\n2,x\n");
        write("bronze/orders.yaml", "source: {format: csv, path: data}");
        return Call.pipeline(folder, "include: [\"**/*\"]");
    }

    private List<String> errors(Call call) {
        return call.err()
                .replace(folder + "/", "")
                .lines()
                .filter(line -> line.startsWith("error: "))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
        gold/a.sql | SELEC x FORM bronze.orders | gold/a.sql:1: Syntax error at or near 'SELEC'; correct the SQL
        gold/a.sql | SELECT id,\\n  amount\\nFROM bronze.orders\\nGROUP id ORDER | gold/a.sql:4: Syntax error
        gold/a.sql | SELECT * FROM {{ ref("orders") }} | gold/a.sql:1: has Jinja
        gold/a.sql | SELECT 1;\\nSELECT 2; | gold/a.sql:1: Syntax error
        gold/a.sql | DELETE FROM bronze.orders | gold/a.sql:1: Syntax error at or near 'DELETE'
        gold/a.sql | WITH o AS (\\nTABLE orders)\\nTABLE o | gold/a.sql:2: unknown table 'orders'; did you mean 'bronze.orders'?
        gold/a.sql | SELECT (SELECT 1 FROM input) | gold/a.sql:1: unknown table 'input'
        gold/a.yaml | sql: models/m.sql | gold/a.yaml:1: sql: is a file's name, not SQL
        gold/a.yaml | from: bronze.orders\\nsteps: [{filter: amount >}] | gold/a.yaml:2: steps[0].filter: Syntax error
        gold/a.yaml | from: bronze.orders\\nexpect: [{name: a, check: id IS NOT NUL}] | gold/a.yaml:2: expect[0].check: Syntax error
        """)
    void validateParsesSql(String file, String text, String error) throws IOException {
        write(file, text.replace("\\n", "\n"));

        Call call = Call.of("validate", project());

        assertThat(call.exitCode()).isEqualTo(2);
        assertThat(errors(call)).singleElement().asString().startsWith("error: " + error);
    }

    @Test
    void validateTakesWhatSparkTakes() throws IOException {
        write("gold/a.sql", """
                WITH RECURSIVE N AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM n WHERE n < 3),
                  m AS (WITH inner_one AS (TABLE n) SELECT * FROM inner_one)
                SELECT '{{ text }};', :run_date, (SELECT max(n) FROM m) FROM range(2), VALUES (1) v(x); -- done
                """);
        write("gold/b.yaml", """
                from: bronze.orders
                steps: [{select: ["Price (€)"]}, {filter: "Is paid?"}, {sql: "FROM input |> WHERE true"}]
                """);
        write("gold/c.sql", "SELECT 1 AS \"one\"");
        Path ansi = write("ansi.yaml", "spec: {sparkConf: {spark.sql.ansi.doubleQuotedIdentifiers: true}}");

        Call.of("validate", project(), "--overlay", ansi).succeeds();
    }

    @Test
    @Tag("slow")
    void aProjectAndItsRenderedResourceAreOnePipeline() throws IOException {
        Path pipeline = project();
        write(
                "silver/orders.sql",
                "\uFEFF-- Typed.\r\nSELECT id, try_cast(amount AS int) AS amount\r\nFROM bronze.orders; -- all\r\n");
        write("gold/total.sql", "SELECT sum(amount) AS total FROM silver.orders");
        write("gold/apart.sql", "SELECT 1 AS one");

        assertThat(Call.of("run", pipeline, "--table", "silver.orders+", "-o", "json")
                        .succeeds()
                        .json()
                        .findValuesAsText("name"))
                .containsExactly("bronze.orders", "silver.orders", "gold.total");
        assertThat(Call.query(pipeline, "TABLE gold.total")).containsExactly("5");

        Path rendered =
                write("rendered.txt", Call.of("render", pipeline).succeeds().out());
        assertThat(Call.of("plan", rendered).succeeds().out()).contains("gold.apart: build", "Plan: build 1, skip 3.");

        write("gold/apart.sql", "SELECT id,\n  cast(amount AS long) AS amount\nFROM bronze.orders");
        assertThat(errors(Call.of("run", pipeline)))
                .singleElement()
                .asString()
                .startsWith("error: gold.apart: in cast(amount AS long): The value 'x'")
                .endsWith(" (gold/apart.sql:2)");

        write("gold/apart.sql", "SELECT id\nFROM bronze.orders\nWHERE amont > 0");
        write("gold/total.yaml", "description: All.\nexpect:\n  - {name: some, check: totl > 0}");
        assertThat(errors(Call.of("plan", pipeline)))
                .containsExactly(
                        "error: gold.apart: sql: there is no column 'amont'; did you mean 'amount'? (gold/apart.sql:3)",
                        "error: gold.total: expect[0] (some): there is no column 'totl'; did you mean 'total'? (gold/total.yaml:3)");
    }

    @Test
    void anAcceptedValueThatYamlWouldChangeHasToBeQuoted(@TempDir Path own) throws IOException {
        Path pipeline = Call.pipeline(
                own,
                "gold: [{name: t, sql: SELECT 1 AS a, expect: [{name: r, acceptedValues: {column: a, values: [1, 1.5, NO, 010]}}]}]");

        assertThat(Call.of("validate", pipeline).err())
                .contains("reads NO as false; put it in quotes", "reads 010 as 8")
                .hasLineCount(2);
    }
}
