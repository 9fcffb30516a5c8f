package dev.medallion.engine.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.TestLake;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The thresholds of {@code refresh: auto}, over an input that is large enough for them. */
@Tag("slow")
class AutoRefreshTest {
    @TempDir
    Path folder;

    @Test
    void eachThresholdGivesItsReasonInNumbers() {
        var lake = new TestLake(folder).pipeline("""
                bronze:
                  - {name: batches, source: {format: csv, path: in, schema: 'size int, seq int'}}
                silver:
                  - name: rows
                    sql: |
                      SELECT id, seq, id % 2 AS half, id % 1000 AS part, repeat(sha2(id || '.' || seq, 512), 56) AS text
                      FROM bronze.batches LATERAL VIEW explode(sequence(1, size)) AS id
                    write: {mode: merge, keys: [id], sequenceBy: [seq], compression: none}
                gold:
                  - {name: narrow, sql: "SELECT id, seq FROM silver.rows"}
                  - {name: ranked, sql: "SELECT id, rank() OVER (PARTITION BY half ORDER BY seq) AS nth, half FROM silver.rows"}
                  - {name: medians, sql: "SELECT part, median(seq) AS seq FROM silver.rows GROUP BY part"}
                  - {name: totals, sql: "SELECT part, sum(seq) AS seq FROM silver.rows GROUP BY part"}
                  - {name: ids, sql: "SELECT half, count(DISTINCT id + seq) AS ids FROM silver.rows GROUP BY half"}
                  - {name: small, sql: "SELECT seq, count(*) AS n FROM bronze.batches GROUP BY seq"}
                """);
        lake.file("in/1.csv", "size,seq", "10000,1").run();

        TestLake.Ran few = lake.file("in/2.csv", "size,seq", "1,2").run();
        assertThat(few.table("gold.narrow").message()).endsWith("replaced the rows of 1 value of id");
        assertThat(few.table("gold.medians").message()).endsWith("replaced the rows of 1 value of part");
        assertThat(few.table("gold.totals").message()).endsWith("added the change to 1 group");
        assertThat(few.table("gold.ids").message()).endsWith("added the change to 1 group");
        assertThat(few.table("gold.ranked").message())
                .isEqualTo(
                        "the touched keys have 5,000 of the 10,000 rows of silver.rows; above 25% a rebuild is quicker");
        assertThat(few.table("gold.small").message())
                .endsWith("its inputs have under 1 MB, and below 64 MB a rebuild is quicker");

        TestLake.Ran more = lake.file("in/3.csv", "size,seq", "800,3").run();
        assertThat(more.table("gold.narrow").message()).endsWith("replaced the rows of 800 values of id");
        assertThat(more.table("gold.medians").message())
                .isEqualTo("the change touches 800 keys, and the table has 1,000 rows; above 25% a rebuild is quicker");
        assertThat(more.table("gold.totals").message())
                .isEqualTo(
                        "silver.rows had 1,600 rows removed or added, and has 10,000; above 5% a rebuild is quicker");

        assertThat(lake.file("in/4.csv", "size,seq", "1200,4")
                        .run()
                        .table("gold.narrow")
                        .message())
                .isEqualTo(
                        "silver.rows had 2,400 rows removed or added, and has 10,000; above 10% a rebuild is quicker");
        assertThat(lake.verify().values()).allMatch(Verdict.Equal.class::isInstance);
    }

    @Test
    void aRetryPassesASourceThatIsForcedToIncrementAndHasCommitted() {
        TestLake lake = new TestLake(folder)
                .file("in/1.csv", "id,name", "1,a")
                .pipeline(
                        "bronze: [{name: a, refresh: incremental, source: {format: csv, path: in}, steps: [{select: [id]}]}]");
        TestLake.Run run = lake.newRun();
        run.succeeds();

        assertThat(run.succeeds().table("bronze.a").rowsWritten()).isOne();
        assertThat(lake.rows("SELECT id FROM bronze.a")).containsExactly("1");
    }
}
