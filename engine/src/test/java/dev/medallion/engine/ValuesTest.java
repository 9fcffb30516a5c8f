package dev.medallion.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values stay what they were, over two runs of one pipeline. */
@Tag("tables")
@Tag("slow")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ValuesTest {
    private TestLake lake;
    private TestLake.Ran first;
    private final List<String> warnings = new ArrayList<>();

    @BeforeAll
    void runTwice(@TempDir Path folder) {
        lake = new TestLake(folder).pipeline("""
                bronze:
                  - {name: digits, source: {format: json, path: digits}, columns: [{name: a, type: "decimal(38,2)"}, {name: b, type: "decimal(38,2)"}]}
                  - {name: cased, source: {format: csv, path: cased}}
                  - {name: keys, source: {format: json, path: keys}}
                  - name: nested
                    source: {format: json, path: nested}
                    columns: [{name: body}, {name: typed, from: body, type: "struct<id:int,parts:array<struct<qty:int>>>"}]
                    steps: [{parseJson: {column: body, schema: "id int, parts array<struct<qty:int>>"}}]
                  - {name: maps, source: {format: json, path: maps, schema: "m array<struct<x:map<string,int>>>"}, write: {mode: scd2, keys: [id]}}
                  - {name: merged, source: {format: json, path: events}, write: {mode: merge, keys: [id, r], sequenceBy: [s], partitionBy: [r]}}
                  - {name: history, source: {format: json, path: events}, write: {mode: scd2, keys: [id], sequenceBy: [s]}}
                  - {name: large, source: {format: parquet, path: large}}
                  - {name: debezium, source: {format: json, path: debezium}}
                silver:
                  - name: people
                    from: bronze.debezium
                    steps: [{select: ["coalesce(p.after.id, p.before.id) AS id", p.after.name AS name, "size(p.tags) AS tags", op, lsn]}]
                    expect: [{name: named, check: name IS NOT NULL}, {name: known_op, check: op <> 'x'}]
                    write: {mode: merge, keys: [id], sequenceBy: [lsn], deleteWhen: "op IN ('d', 'x')"}
                gold:
                  - {name: dollars, sql: "SELECT 'a${nothing}b' AS a, '${spark.sql.session.timeZone}' AS b"}
                  - {name: zeros, sql: "SELECT -0d AS d, -0f AS f, struct(-0d AS d) AS s FROM range(0, 300, 1, 1)"}
                  - {name: now, sql: "SELECT id, to_timestamp('now') AS at FROM bronze.cased"}
                """);
        lake.file("digits/1.json", "{\"a\": 99999999999999.99, \"b\": 2e23}")
                .file("cased/1.csv", "id,T,t", "1,upper,lower")
                .file("keys/1.json", "{\"id\": 1, \"P\": \"upper\", \"o\": {\"e\": 1, \"E\": \"x\"}}")
                .file("nested/1.json", "{\"body\": \"{\\\"Id\\\": 5, \\\"PARTS\\\": [{\\\"Qty\\\": 2}]}\"}")
                .file("maps/1.json", "{\"id\": 1, \"m\": [{\"x\": {\"a\": 1, \"b\": 2}}]}")
                .file("events/1.json", "{\"id\": 1, \"r\": \"\", \"s\": 1}")
                .file(
                        "debezium/1.json",
                        "{\"op\": \"c\", \"lsn\": 1, \"p\": {\"before\": null, \"tags\": null, \"after\": {\"id\": 1, \"name\": \"a\"}}}",
                        "{\"op\": \"c\", \"lsn\": 2, \"p\": {\"before\": null, \"after\": {\"id\": 2, \"name\": \"b\"}}}");
        parquet("SELECT 9007199254740993L AS n, 1L AS small, array(-9007199254740993L) AS list, 0.5D AS later");
        first = lake.newRun().start();
        warnings.addAll(lake.warnings());

        lake.file("cased/2.csv", "id,t,T", "2,lower,upper")
                .file("cased/3.csv", "id,t", "3,lower")
                .file(
                        "keys/2.json",
                        "{\"id\": 2, \"p\": 7, \"P\": \"upper\", \"o\": {\"E\": \"y\"}}",
                        "{\"id\": 3, \"p\": 8}")
                .file("maps/2.json", "{\"id\": 1, \"m\": [{\"x\": {\"b\": 2, \"a\": 1}}]}")
                .file(
                        "events/2.json",
                        "{\"id\": 1, \"r\": \"\", \"s\": 2}",
                        "{\"id\": \"A7\", \"r\": \"eu\", \"s\": 1}")
                .file(
                        "debezium/2.json",
                        "{\"op\": \"d\", \"lsn\": 3, \"p\": {\"before\": {\"id\": 1}, \"after\": null}}",
                        "{\"op\": \"x\", \"lsn\": 4, \"p\": {\"before\": {\"id\": 2}, \"after\": null}}");
        parquet("SELECT 1.5D AS n, 1.5D AS small, array(1.5D) AS list, 9007199254740993L AS later");
        lake.newRun().start();
    }

    private void parquet(String query) {
        TestSpark.session()
                .sql(query)
                .write()
                .mode("append")
                .parquet(lake.path("large").toString());
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '"', textBlock = """
            a, b FROM bronze.digits -> 99999999999999.99|200000000000000000000000.00
            n, small, list, later FROM bronze.large -> 1.5|1.5|[1.5]|9007199254740993; 9007199254740993|1.0|[-9007199254740993]|0.5
            id, T, t_2 FROM bronze.cased -> 1|upper|lower; 2|upper|lower; 3|null|lower
            id, P, p_2, o.e, o.E_2 FROM bronze.keys -> 1|upper|null|1|x; 2|upper|7|null|y; 3|null|8|null|null
            body.id, body.parts.qty, typed.id, typed.parts.qty FROM bronze.nested -> 5|[2]|5|[2]
            count(*) FROM bronze.maps -> 1
            id, coalesce(r, ''), s FROM bronze.merged -> 1||2; A7|eu|1
            id, _valid_from FROM bronze.history -> 1|1; A7|1
            id, name FROM silver.people -> 2|b
            _violations FROM quarantine.silver_people -> [known_op, rejected_delete]
            a, b FROM gold.dollars -> a${nothing}b|${spark.sql.session.timeZone}
            count(DISTINCT at) FROM gold.now -> 1
            count(*) FROM gold.zeros WHERE d = 0 AND f >= 0 AND 0 <=> s.d -> 300
            count(*) FROM gold.zeros WHERE d IN (0, 1) AND f IN (0f, 1f, 2f, 3f, 4f, 5f, 6f, 7f, 8f, 9f, 10f) -> 300
            count(*) FROM gold.zeros WHERE d < 0 OR f != 0 -> 0
            """)
    void holds(String query, String rows) {
        assertThat(lake.rows("SELECT " + query)).containsExactly(rows.split("; "));
    }

    @Test
    void aColumnOfOnlyNullsCanBeUsedAsAStructOrAnArray() {
        assertThat(first.table("silver.people").rowsWritten()).isEqualTo(2);
    }

    @Test
    void aDeleteThatARuleRejectsIsPointedOut() {
        assertThat(lake.warnings())
                .anyMatch(note -> note.startsWith("silver.people: expectations rejected 1 of the delete events"));
    }

    @Test
    void emptyTextInAPartitionIsKeptOrSaidToBecomeNull() {
        boolean isDelta = TestLake.FORMAT.equals("delta");
        assertThat(lake.rows("SELECT r FROM bronze.merged WHERE s = 2")).containsExactly(isDelta ? "null" : "");
        assertThat(warnings.stream().anyMatch(note -> note.contains("partition column r is stored as null")))
                .isEqualTo(isDelta);
    }
}
