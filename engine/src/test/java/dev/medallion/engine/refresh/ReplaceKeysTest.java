package dev.medallion.engine.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables over two merged inputs, with increments forced, compared with a rebuild after each batch. */
@Tag("slow")
class ReplaceKeysTest {
    private static final String INPUTS =
            """
            bronze:
              - name: o
                source: {format: csv, path: o}
                columns: [{name: id, type: int}, {name: c, type: int}, {name: n, type: int}, {name: t}, {name: seq, type: int}]
                write: {mode: merge, keys: [id], sequenceBy: [seq], deleteWhen: n = -1, properties: {%s}}
              - name: c
                source: {format: csv, path: c}
                columns: [{name: c, type: int}, {name: city}, {name: seq, type: int}]
                write: {mode: merge, keys: [c], sequenceBy: [seq], deleteWhen: city = 'gone'}
            silver:
            """.formatted(TestLake.FORMAT.equals("delta") ? "delta.enableDeletionVectors: 'true'" : "");

    private static final List<String> TABLES = """
            rows, sql: "SELECT id, n * 2 AS twice, n / 3.0D AS third FROM bronze.o WHERE n > 1"
            keyless, sql: "SELECT t, explode(sequence(0, n % 2)) AS e FROM bronze.o UNION ALL SELECT city, 0 FROM bronze.c"
            joined, sql: "SELECT id, city, n FROM bronze.o JOIN bronze.c USING (c)"
            padded, sql: "SELECT city, count(id) AS orders, sum(n) AS n FROM bronze.o LEFT JOIN bronze.c USING (c) GROUP BY city"
            both, sql: "SELECT c, id, city FROM bronze.o FULL JOIN bronze.c USING (c)"
            pairs, sql: "SELECT a.c, a.id, b.id AS other FROM bronze.o a JOIN bronze.o b ON a.c = b.c AND a.n < b.n"
            idle, sql: "SELECT * FROM bronze.c k WHERE NOT EXISTS (SELECT 1 FROM bronze.o WHERE o.c = k.c)"
            not_in, sql: "SELECT c, city FROM bronze.c WHERE c NOT IN (SELECT c FROM bronze.o)"
            above, sql: "SELECT id, c FROM bronze.o a WHERE n >= (SELECT avg(n) FROM bronze.o b WHERE a.c = b.c)"
            scalar, sql: "SELECT c, city FROM bronze.c WHERE c < (SELECT max(n) - 5 FROM bronze.o)"
            grouped, sql: "SELECT c % 2 AS odd, count(DISTINCT t) AS ts, count(DISTINCT n) AS ns, max(n) AS top FROM bronze.o GROUP BY 1 HAVING count(*) > 1"
            ranked, sql: "SELECT id, c, rank() OVER (PARTITION BY c ORDER BY n) AS r FROM bronze.o"
            latest, from: bronze.o, steps: [{dedupe: {keys: [c], orderBy: [n DESC]}}, {aggregate: {by: [t], compute: [count(*) AS k]}}]
            unseen, sql: "SELECT c FROM bronze.c EXCEPT SELECT c FROM bronze.o"
            best, from: bronze.o, write: {mode: merge, keys: [c], sequenceBy: [n]}
            history, from: bronze.o, write: {mode: scd2, keys: [c], sequenceBy: [id], track: [t]}
            checked, sql: "SELECT c, n FROM bronze.o", expect: [{name: small, check: n < 5, onViolation: quarantine, tolerance: 80%}, {name: known, references: {table: bronze.c, columns: [c]}, onViolation: quarantine}]
            converted, from: bronze.o, columns: [{name: c}, {name: t, type: int}], steps: [{aggregate: {by: [c], compute: [sum(t) AS t]}}]
            folded, sql: "SELECT c, count(*) AS k, sum(n * 1.5) AS n FROM bronze.o GROUP BY c", expect: [{name: once, unique: [c]}, {name: some, assert: sum(k) > 5}]
            kinds, sql: "SELECT count(DISTINCT t) AS ts, c, count(*) AS k, sum(n) AS n FROM bronze.o GROUP BY c"
            kinds_alone, sql: "SELECT n % 2 AS odd, count(DISTINCT c, t) AS pairs FROM bronze.o WHERE id < 11 GROUP BY 1"
            all_kinds, sql: "SELECT count(DISTINCT e) AS es FROM bronze.o LATERAL VIEW explode(array(n, c, c)) AS e"
            extremes, sql: "SELECT c, min(n) AS low, max(t) AS top, sum(n) AS n FROM bronze.o GROUP BY c"
            total, sql: "SELECT count(*) AS k, sum(n) AS n FROM bronze.o JOIN bronze.c USING (c)"
            spread, sql: "SELECT k, count(*) AS customers FROM (SELECT c, count(id) AS k FROM bronze.c LEFT JOIN bronze.o USING (c) GROUP BY c) GROUP BY k"
            sessions, sql: "SELECT c, session_window AS w, count(*) AS k FROM (SELECT c, timestamp_seconds(n) AS ts FROM bronze.o) GROUP BY c, session_window(ts, '3 seconds')"
            parted, sql: "SELECT if(t = 'x', '', t) AS t, avg(n) AS n FROM bronze.o GROUP BY 1", write: {partitionBy: [t]}
            parted_best, sql: "SELECT if(t = 'x', '', t) AS t, id, n FROM bronze.o", write: {mode: merge, keys: [t], sequenceBy: [n], partitionBy: [t]}
            over_union, sql: "SELECT c, (SELECT count(*) FROM bronze.o WHERE o.n = u.c) AS k FROM (SELECT c FROM bronze.c UNION ALL SELECT c FROM bronze.o) u"
            cascade, sql: "SELECT city, sum(n) AS n FROM silver.joined GROUP BY city"
            """.lines().toList();

    /** Orders, then customers. They move keys, empty groups, bring nulls and duplicates, and change both sides at once. */
    private static final List<Map.Entry<String, String>> BATCHES = List.of(
            Map.entry(
                    "1,1,1,7,1 2,1,5,x,1 3,1,5,x,1 4,2,2,7,1 5,3,9,8,1 6,9,3,8,1 10,1,2,7,1 11,1,3,7,1",
                    "1,Oslo,1 2,Oslo,1 3,Riga,1 4,Bern,1"),
            Map.entry("2,4,5,x,2 5,3,-1,8,2 7,,4,,2 8,5,7,y,2", "2,Kyiv,2 1,gone,2 5,,2"),
            Map.entry("7,,-1,,3 3,1,1,9,3 5,3,8,8,3", "1,Riga,3 4,gone,3"));

    @TempDir
    Path folder;

    private static String pipeline(List<String> tables) {
        return INPUTS
                + tables.stream()
                        .map(table -> "  - {refresh: incremental, name: " + table + "}\n")
                        .collect(Collectors.joining());
    }

    private static TestLake deliver(TestLake lake, int batch) {
        return lake.file(
                        "o/" + batch + ".csv",
                        ("id,c,n,t,seq " + BATCHES.get(batch).getKey()).split(" "))
                .file("c/" + batch + ".csv", ("c,city,seq " + BATCHES.get(batch).getValue()).split(" "));
    }

    @Test
    void eachKindOfQueryEqualsItsRebuild() {
        var lake = new TestLake(folder).pipeline(pipeline(TABLES));
        deliver(lake, 0).run();

        SoftAssertions.assertSoftly(softly -> {
            for (int batch = 1; batch < BATCHES.size(); batch++) {
                for (TableStatus table :
                        deliver(lake, batch).newRun().start().report().tables()) {
                    softly.assertThat(table.strategy())
                            .as("%s in batch %d: %s", table.name(), batch, table.message())
                            .isEqualTo(TableStatus.Strategy.INCREMENTAL);
                }
                lake.verify()
                        .forEach((table, verdict) ->
                                softly.assertThat(verdict).as(table).isInstanceOf(Verdict.Equal.class));
            }
        });
    }

    @Test
    void aDefinitionWithNoIncrementIsRefusedByItsConstruct() {
        Map<String, String> constructs = Map.of(
                "top, sql: SELECT id FROM bronze.o ORDER BY id LIMIT 2", "LIMIT",
                "numbered, sql: SELECT rank() OVER (ORDER BY n) AS r FROM bronze.o", "PARTITION BY",
                "rolled, sql: SELECT c FROM bronze.o GROUP BY ROLLUP (c)", "ROLLUP",
                "drawn, sql: SELECT id FROM bronze.o WHERE rand() < 2", "rand()");

        TestLake.Ran ran = deliver(new TestLake(folder).pipeline(pipeline(List.copyOf(constructs.keySet()))), 0)
                .newRun()
                .fails(Reason.INVALID_DEFINITION);

        constructs.forEach((table, construct) -> assertThat(
                        ran.table("silver." + table.split(",")[0]).message())
                .contains("refresh: incremental", construct));
    }

    @Test
    void aLargeChangeOfOneFileAndAChangeOfSignAreFollowed() {
        var lake = new TestLake(folder).pipeline("""
        bronze:
          - {name: ids, source: {format: csv, path: in, schema: 'size int, step int, seq int'}}
        silver:
          - name: rows
            sql: SELECT explode(sequence(0, size, step)) AS id, seq, 0D * (3 - 2 * seq) AS zero FROM bronze.ids
            write: {mode: merge, keys: [id], sequenceBy: [seq], properties: {delta.enableDeletionVectors: 'true'}}
        gold:
          - {name: sums, refresh: incremental, sql: "SELECT id % 2 AS odd, sum(seq) AS seq FROM silver.rows GROUP BY 1"}
          - {name: zeros, refresh: incremental, sql: SELECT zero FROM silver.rows WHERE id = 0 UNION ALL SELECT 1D, steps: [{derive: ["string(zero) AS text"]}]}
        """);
        lake.file("in/1.csv", "size,step,seq", "900000,1,1").run();
        TestLake.Ran ran = lake.file("in/2.csv", "size,step,seq", "900000,15,2").run();

        assertThat(ran.table("gold.sums").message()).isEqualTo("silver.rows changed; added the change to 2 groups");
        assertThat(lake.rows("TABLE gold.sums")).containsExactly("0|480002", "1|480000");
        assertThat(lake.rows("SELECT zero FROM silver.rows WHERE id = 0")).containsExactly("-0.0");
        assertThat(ran.strategy("gold.zeros")).isEqualTo(TableStatus.Strategy.INCREMENTAL);
        assertThat(lake.rows("SELECT text FROM gold.zeros")).containsExactly("-0.0", "1.0");
    }
}
