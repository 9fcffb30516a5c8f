package dev.medallion.engine.storage.delta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import dev.medallion.engine.spark.catalyst.Plans;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.QueryExecution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the log says of each file, and what the planner makes of it. */
@Isolated
@Tag("slow")
class StatisticsTest {
    private static final String AWKWARD = """
      SELECT id %% 3 AS part, if(id %% 5 = 0, NULL, xxhash64(id)) AS `%s`, int(50 - id) AS i, tinyint(id) AS b, id > 7 AS yes, \
      element_at(array(0d, -0d, double('NaN'), double('-Infinity'), 4.9e-324d, NULL), int(id %% 6) + 1) AS d, float(-0d * id) AS zero, \
      decimal(id - 20) / 7 AS small, cast(id * 1234567890123456789012345.000000001 AS decimal(38, 9)) AS wide, \
      date_add(DATE '1582-09-20', int(id)) AS day, timestamp_micros(id * 1000003) AS at, cast(timestamp_micros(-id * 999) AS timestamp_ntz) AS local, \
      element_at(array('', 'z', repeat('😀', 40), repeat('a', 40), 'é"', NULL, string(X'FF')), int(id %% 7) + 1) AS text, \
      string(id) AS `nullCount`, string(NULL) AS nothing, 'same' AS `a/b~c` FROM range(0, 100, 1, 1)""";

    @TempDir
    Path folder;

    private static List<String> statistics(Path table) {
        var stored = DeltaSnapshotTable.latest(TestSpark.session(), new org.apache.hadoop.fs.Path(table.toUri()));
        return stored.files().stream()
                .map(file -> file.partitionValues().values().mkString()
                        + file.stats().replaceAll("col-[-0-9a-f]{36}", "mapped"))
                .sorted()
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"plain, 32, none", "plain, 3, none", "with space, 32, name"})
    void theyAreThoseThatDeltaWouldCollect(String column, int indexed, String mapping) {
        String query = AWKWARD.formatted(column);
        TestLake lake = new TestLake(folder)
                .pipeline(
                        "lake: {format: delta}\ngold: [{name: t, sql: %s, write: {partitionBy: [part], properties: {delta.dataSkippingNumIndexedCols: '%d'}}}]"
                                .formatted(ApiJson.write(query), indexed));
        lake.run();
        TestSpark.session()
                .sql(query)
                .write()
                .format("delta")
                .partitionBy("part")
                .option("delta.dataSkippingNumIndexedCols", indexed)
                .option("delta.columnMapping.mode", mapping)
                .save(folder.resolve("own").toString());

        assertThat(statistics(lake.path("lake/gold/t"))).hasSize(3).isEqualTo(statistics(folder.resolve("own")));
    }

    @Test
    void thePlannerKnowsRowCountsWithoutAnalyze() {
        TestLake lake = new TestLake(folder).pipeline("""
        lake: {format: delta}
        bronze:
        - {name: dense, sql: 'SELECT id % 2 AS k FROM range(3000000)'}
        - {name: some, sql: 'SELECT id AS k, id AS j FROM range(5000)'}
        - {name: few, sql: 'SELECT id AS j FROM range(3)'}
        """);
        lake.run();
        Function<String, QueryExecution> plan = sql -> lake.read(tables -> {
            QueryExecution query = tables.query(sql).queryExecution();
            query.sparkPlan();
            return query;
        });

        assertThat(DeltaSnapshotTable.latest(
                                TestSpark.session(),
                                new org.apache.hadoop.fs.Path(
                                        lake.path("lake/bronze/dense").toUri()))
                        .bytes())
                .isLessThan(1 << 20);
        assertThat(plan.apply("SELECT * FROM bronze.dense a JOIN bronze.dense b USING (k)")
                        .sparkPlan()
                        .toString())
                .contains("SortMergeJoin");
        assertThat(plan.apply("SELECT * FROM bronze.dense JOIN bronze.some USING (k)")
                        .sparkPlan()
                        .toString())
                .contains("BroadcastHashJoin", "BuildRight");

        List<String> settings = List.of("spark.sql.cbo.enabled", "spark.sql.cbo.joinReorder.enabled");
        settings.forEach(setting -> TestSpark.session().conf().set(setting, true));
        try {
            LogicalPlan ordered = plan.apply(
                            "SELECT * FROM bronze.dense d JOIN bronze.some s ON d.k = s.k JOIN bronze.few f ON s.j = f.j")
                    .optimizedPlan();
            assertThat(Plans.list(ordered.collectLeaves()))
                    .extracting(leaf -> leaf.stats().rowCount().get().toInt())
                    .containsExactly(5000, 3, 3000000);
        } finally {
            settings.forEach(TestSpark.session().conf()::unset);
        }
    }
}
