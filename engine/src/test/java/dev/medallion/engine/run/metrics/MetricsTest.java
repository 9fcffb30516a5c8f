package dev.medallion.engine.run.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Percentage.withPercentage;

import dev.medallion.api.run.TableMetrics;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each figure against one that is known without Spark. */
@Tag("slow")
@Tag("tables")
class MetricsTest {
    @TempDir
    Path folder;

    private static long parquetBytes(Path table) {
        return FileUtils.listFiles(table.toFile(), new String[] {"parquet"}, true).stream()
                .mapToLong(File::length)
                .sum();
    }

    @Test
    void bytesAreThoseOfTheFilesAndRowsThatWereRead() throws IOException {
        int rows = 100_000;
        var random = new SplittableRandom(1);
        TestLake lake = new TestLake(folder)
                .file(
                        "in/a.csv",
                        Stream.concat(
                                        Stream.of("a,b"),
                                        Stream.generate(() -> random.nextLong() + "," + random.nextLong())
                                                .limit(rows))
                                .toArray(String[]::new))
                .pipeline("""
                        bronze:
                        - {name: text, source: {format: csv, path: in}}
                        silver:
                        - {name: numbers, sql: 'SELECT bigint(a) AS a, bigint(b) AS b FROM bronze.text'}
                        gold:
                        - {name: checked, from: silver.numbers, expect: [{name: odd, check: a != 0}]}
                        - {name: half, sql: 'SELECT bit_xor(a) AS a FROM silver.numbers'}
                        - {name: shuffled, sql: 'SELECT /*+ REPARTITION(3, a) */ * FROM silver.numbers'}
                        """);
        TestLake.Ran ran = lake.run();
        long stored = parquetBytes(lake.path("lake/silver/numbers"));

        assertThat(ran.table("bronze.text").metrics().inputBytes()).isEqualTo(Files.size(lake.path("in/a.csv")));
        assertThat(ran.table("gold.checked").metrics().inputBytes())
                .as("the cached rows are no input")
                .isCloseTo(stored, withPercentage(10));
        assertThat(ran.table("gold.half").metrics().inputBytes()).isCloseTo(stored / 2, withPercentage(15));
        TableMetrics shuffled = ran.table("gold.shuffled").metrics();
        // Random numbers do not compress, and a shuffled row has 12 more bytes that may.
        assertThat(shuffled.shuffleBytes()).isBetween(16L * rows, 28L * rows);
        assertThat(shuffled.spillBytes()).isZero();
    }

    @Test
    void stagesAndTasksAreCountedAsTheyEnd() {
        try (var metrics = new TaskMetricsListener(TestSpark.session().sparkContext())) {
            metrics.begin("gold.t");
            JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext())
                    .parallelize(List.of(1, 2, 3), 3)
                    .repartition(2)
                    .count();
            TaskTotals totals = metrics.end("gold.t");

            assertThat(totals.metrics())
                    .extracting(TableMetrics::stages, TableMetrics::tasks)
                    .containsExactly(2L, 5L);
            assertThat(totals.progress()).isEqualTo("between stages, 5 tasks so far, 0 MB read");
        }
    }
}
