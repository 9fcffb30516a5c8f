package dev.medallion.engine.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.storage.state.TableState;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class ExternalTablesTest {
    @TempDir
    Path folder;

    private TestLake reader(String path) {
        return new TestLake(folder).pipeline("""
external: [{name: orders, format: %s, path: %s}]
silver:
  - {name: large, sql: "SELECT id, amount FROM external.orders WHERE amount > 1"}
gold:
  - {name: by_id, sql: "SELECT id, max(amount) AS most FROM external.orders GROUP BY id", refresh: incremental}
""".formatted(TestLake.FORMAT, path));
    }

    @Test
    void anotherPipelinesTableIsReadInPlaceAndItsReadersStayIncremental() {
        String pipeline =
                "bronze: [{name: orders, source: {format: csv, path: in, schema: 'id int, amount int', onChange: replace}}]";
        TestLake reader = reader("theirs/bronze/orders");
        assertThat(reader.newRun().fails(Reason.INVALID_INPUT).message())
                .contains("external.orders: there is no " + TestLake.FORMAT + " table at", "spec.external[0]");
        TestLake owner =
                new TestLake(folder).at("theirs").pipeline(pipeline).file("in/1.csv", "id,amount", "1,1", "2,5");
        owner.run();
        reader.run();
        int starts = reader.sparkStarts();
        reader.run();
        assertThat(reader.sparkStarts()).isEqualTo(starts);

        owner.file("in/2.csv", "id,amount", "2,7", "3,9").run();
        TestLake.Ran grown = reader.run();
        assertThat(grown.report().tables())
                .extracting(TableStatus::strategy)
                .containsOnly(TableStatus.Strategy.INCREMENTAL);
        assertThat(grown.table("silver.large").rowsRead()).isEqualTo(2);

        owner.stored("bronze/orders").compact();
        assertThat(reader.run().report().tables())
                .extracting(TableStatus::state)
                .containsOnly(TableStatus.State.SKIPPED);
        assertThat(TableState.of(reader.stored("silver/large")).orElseThrow().inputs())
                .containsEntry("external.orders", owner.stored("bronze/orders").tableVersion());

        owner.file("in/2.csv", "id,amount", "3,4").run();
        assertThat(reader.run().strategy("gold.by_id")).isEqualTo(TableStatus.Strategy.INCREMENTAL);
        assertThat(reader.rows("TABLE gold.by_id")).containsExactly("1|1", "2|5", "3|4");
        assertThat(reader.rows("TABLE silver.large")).containsExactly("2|5", "3|4");
        assertThat(reader.rows("SELECT count(*) FROM external.orders")).containsExactly("3");
        assertThat(reader("lake/silver/large")
                        .newRun()
                        .fails(Reason.INVALID_DEFINITION)
                        .message())
                .contains("this pipeline's own silver.large");
    }
}
