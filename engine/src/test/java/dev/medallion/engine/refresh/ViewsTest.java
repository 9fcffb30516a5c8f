package dev.medallion.engine.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class ViewsTest {
    private static final String PIPELINE = """
bronze:
  - {name: orders, source: {format: csv, path: orders}}
silver:
  - name: typed
    from: bronze.orders
    columns: [{name: id, type: int}, {name: shop}, {name: amount, type: int}]
    write: {mode: view}
  - {name: large, sql: "SELECT * FROM silver.typed WHERE amount > 1", write: {mode: view}}
  - {name: first, from: bronze.orders, steps: [{dedupe: {keys: [shop]}}], write: {mode: view}}
  - {name: latest, from: silver.typed, write: {mode: merge, keys: [id]}}
  - {name: shops, sql: "SELECT shop, amount FROM silver.latest", write: {mode: view}}
gold:
  - {name: copy, from: silver.large, steps: [{derive: ["amount * 2 AS twice"]}]}
  - {name: log, from: silver.large, write: {mode: append}}
  - {name: totals, refresh: incremental, sql: "SELECT shop, max(amount) AS top FROM silver.shops GROUP BY shop"}
  - {name: pairs, sql: "SELECT count(*) AS n FROM silver.large a JOIN silver.large b USING (shop)"}
  - {name: first, from: silver.first, steps: [{filter: "id IN (SELECT id FROM silver.typed)"}, {select: [id]}]}
""";

    @TempDir
    Path folder;

    @Test
    void readersStayIncrementalAndFollowAnEditOfTheView() {
        TestLake lake = new TestLake(folder)
                .pipeline(PIPELINE)
                .file("orders/1.csv", "id,shop,amount", "1,a,1", "2,a,5", "3,b,7");
        assertThat(lake.plan().get("silver.large").columns().fieldNames()).containsExactly("id", "shop", "amount");
        lake.run();
        lake.file("orders/2.csv", "id,shop,amount", "2,a,3");

        TestLake.Ran second = lake.run();

        assertThat(Stream.of("gold.copy", "gold.log", "gold.totals", "silver.latest")
                        .map(second::strategy))
                .containsOnly(TableStatus.Strategy.INCREMENTAL);
        assertThat(second.table("gold.copy").rowsRead()).isEqualTo(1);
        assertThat(lake.rows("TABLE gold.log"))
                .containsExactly("2|a|3", "2|a|5", "3|b|7")
                .isEqualTo(lake.rows("TABLE silver.large"));
        assertThat(lake.rows("TABLE gold.totals")).containsExactly("a|3", "b|7");
        assertThat(lake.rows("TABLE gold.pairs")).containsExactly("5");
        assertThat(lake.rows("TABLE gold.first"))
                .containsExactly("1", "3")
                .isEqualTo(lake.rows("SELECT id FROM silver.first"));
        assertThat(lake.path("lake/silver/large")).doesNotExist();
        assertThat(lake.verify().values())
                .noneMatch(verdict -> verdict instanceof Verdict.Differs || verdict instanceof Verdict.Failed);

        TestLake.Ran edited =
                lake.pipeline(PIPELINE.replace("amount > 1", "amount > 5")).run();
        assertThat(lake.rows("TABLE gold.copy")).containsExactly("3|b|7|14");
        assertThat(edited.strategy("gold.totals")).isEqualTo(TableStatus.Strategy.UNCHANGED);
        int starts = lake.sparkStarts();
        lake.run();
        assertThat(lake.sparkStarts()).isEqualTo(starts);
    }

    @Test
    void aFaultIsBlamedOnTheViewAndAValueThatDoesNotConvertIsNeverANull() {
        String pipeline = """
bronze: [{name: a, source: {format: csv, path: a}}]
silver: [{name: v, from: bronze.a, columns: [{name: id, type: int}], write: {mode: view}}]
gold: [{name: t, from: silver.v}]
""";
        TestLake lake = new TestLake(folder).file("a/1.csv", "id,x", "1,1", "two,2");

        TestLake.Ran misspelt = lake.pipeline(pipeline.replace("name: id", "name: idd"))
                .newRun()
                .fails(Reason.INVALID_DEFINITION);
        assertThat(misspelt.message()).startsWith("silver.v: columns");
        assertThat(misspelt.table("gold.t").state()).isEqualTo(TableStatus.State.BLOCKED);
        assertThat(lake.pipeline(pipeline).newRun().fails(Reason.INVALID_INPUT).message())
                .contains("the view silver.v", "id_type", "two");
    }
}
