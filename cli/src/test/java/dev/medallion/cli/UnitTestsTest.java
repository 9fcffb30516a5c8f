package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitTestsTest {
    @TempDir
    Path folder;

    private Call test(String tests) throws IOException {
        Path pipeline = Call.pipeline(folder, """
                bronze:
                  - name: rows
                    source: {format: jdbc, options: {url: "jdbc:none:", dbtable: t}}
                    columns: [{name: id, type: int}, {name: price, type: "decimal(5,2)"}, {name: country}]
                    expect: [{name: cheap, check: price < 10, tolerance: 50%}]
                external: [{name: rates, format: iceberg, table: a.b, options: {type: rest, uri: "${env:UNSET}"}}]
                gold:
                  - {name: rates, sql: "SELECT * FROM external.rates WHERE rate > 1"}
                  - {name: top, sql: "SELECT max(rate) AS rate FROM gold.rates"}
                  - {name: twice, sql: "SELECT id, 2 * price AS price, country FROM bronze.rows", export: [{format: csv, path: out.csv}]}
                """);
        Files.writeString(folder.resolve("a.test.yaml"), "tests:\n" + tests.indent(2));
        return Call.of("test", pipeline);
    }

    @Test
    void aFailureShowsTheRowsThatDiffer() throws IOException {
        Call call = test("""
                - name: doubles
                  table: gold.twice
                  given: {bronze.rows: [{id: 1, price: 1.25, country: NO}, {id: 2, price: 3}, {id: 3, price: 1}]}
                  expect: [{id: 1, price: 2.5, country: NO}, {id: 2, price: 6.001}, {id: 3, price: 2}, {id: 3, price: 2}]
                - {name: stops, table: bronze.rows, given: {bronze.rows: [{id: 1, price: 99, country: x}]}, violations: {cheap: 1}}
                """);
        assertThat(call.exitCode()).isEqualTo(1);
        assertThat(call.out().lines())
                .containsExactly(
                        "FAIL  gold.twice: doubles (" + folder.resolve("a.test.yaml") + ")",
                        "         id  price  country",
                        "      -  2   6.001  NULL",
                        "      +  2   6.00   NULL",
                        "      -  3   2.00   NULL",
                        "ok    bronze.rows: stops",
                        "",
                        "1 passed, 1 failed.");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("pipeline.yaml", "a.test.yaml");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {name: a, table: gold.twice, expct: []}                              | tests[0].expct: unknown field; did you mean 'expect'?
            {name: a, table: gold.twic, expect: []}                              | did you mean 'gold.twice'?
            {name: a, table: gold.twice, expect: []}                             | given: has no rows for bronze.rows
            {name: a, table: gold.twice}                                         | needs a name, a table, and expect or violations
            {name: a, table: gold.twice, expect: [1]}                            | a.test.yaml:2: tests[0].expect[0]: has the wrong shape
            {name: a, table: [                                                   | a.test.yaml:2:
            {name: a, table: bronze.rows, expect: [], given: {bronze.rows: [], gold.twice: []}} | does not read gold.twice
            """)
    void aWrongTestIsNamedWithItsFix(String test, String fix) throws IOException {
        Call call = test("- " + test);
        assertThat(call.exitCode()).isEqualTo(2);
        assertThat(call.err()).hasLineCount(1).contains("a.test.yaml", fix);
    }

    @Test
    void aTableWithNoGivenRowsIsToldToNameItsColumns() throws IOException {
        Call call = test("""
                - {name: a, table: gold.top, given: {gold.rates: []}, expect: [{rate: null}]}
                - {name: b, table: gold.top, given: {gold.rates: []}, schemas: {gold.rates: rate int}, expect: [{rate: null}]}
                """);
        assertThat(call.out())
                .contains(
                        "gold.rates is given no rows to take columns from; name them in schemas",
                        "1 passed, 1 failed.");
    }

    @Test
    void givenRowsStandInForAnExternalTable() throws IOException {
        assertThat(
                        test("- {name: a, table: gold.rates, given: {external.rates: [{rate: 1}, {rate: 2}]}, expect: [{rate: 2}]}")
                                .out())
                .contains("1 passed, 0 failed.");
    }
}
