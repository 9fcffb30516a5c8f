package dev.medallion.engine.delta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import io.delta.tables.DeltaTable;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The engine's own commits get on with Delta's optional features, and with every kind of column. */
class TableFeaturesTest {
    @Test
    void mergesWorkWithEach(@TempDir Path folder) {
        var lake = new TestLake(folder).pipeline("""
                bronze:
                  - name: rows
                    source: {format: csv, path: in, schema: "id int, n int"}
                    write:
                      mode: merge
                      keys: [id]
                      sequenceBy: [n]
                      properties: {delta.enableDeletionVectors: true, delta.enableChangeDataFeed: true, delta.enableRowTracking: true}
                  - name: kinds
                    source: {format: csv, path: in, schema: "id int, n int"}
                    steps:
                      - derive: ["map('n', n) AS m", "parse_json(string(n)) AS v", "TIMESTAMP_NTZ '2026-01-01' AS t", NULL AS nothing]
                    write: {mode: scd2, keys: [id], sequenceBy: [n]}
                silver:
                  - {name: rows, from: bronze.rows, columns: [{name: id, type: bigint}], expect: [{name: odd, check: id % 2 = 1}]}
                """);
        lake.file("in/1.csv", "id,n", "1,1", "2,1", "3,1").run();
        DeltaTable.forPath(TestSpark.session(), lake.path("lake/bronze/rows").toString())
                .delete("id = 3");
        lake.file("in/2.csv", "id,n", "1,2").run();

        assertThat(lake.rows("SELECT id, n FROM bronze.rows")).containsExactly("1|2", "2|1");
        assertThat(lake.rows("SELECT m.n, v::int, year(t), nothing, _valid_to FROM bronze.kinds WHERE id = 1"))
                .containsExactly("1|1|2026|null|2", "2|2|2026|null|null");
        assertThat(lake.rows("SELECT _record, _source_file LIKE '%/in/1.csv' FROM quarantine.silver_rows"))
                .containsExactly("{\"id\":2}|true");
    }
}
