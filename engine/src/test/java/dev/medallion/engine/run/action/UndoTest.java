package dev.medallion.engine.run.action;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.CrashingFileSystem;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.refresh.PlannedRefresh;
import dev.medallion.engine.refresh.Verdict;
import dev.medallion.servers.PostgresServer;
import dev.medallion.servers.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class UndoTest {
    private static final String PIPELINE = """
bronze:
  - {name: orders, source: {format: csv, path: in}, expect: [{name: positive, check: "int(amount) > 0"}]}
  - {name: latest, source: {format: csv, path: in}, write: {mode: merge, keys: [id]}}
silver:
  - {name: orders, sql: "SELECT orders.id, int(amount) AS amount FROM bronze.orders"}
gold:
  - {name: log, from: silver.orders, write: {mode: append}, export: [{format: json, path: out, mode: append}]}
  - {name: totals, sql: "SELECT sum(amount) AS total FROM silver.orders", write: {mode: append}}
""";
    private static final String COMMIT = "/(_delta_log/\\d+|metadata/v\\d+\\.metadata)\\.json";

    @TempDir
    Path folder;

    private TestLake lake() {
        return new TestLake(folder)
                .at("crash:" + folder.resolve("lake"))
                .pipeline(PIPELINE)
                .file("in/1.csv", "id,amount", "1,10", "2,0");
    }

    private static void assertNothingToDo(TestLake lake) {
        assertThat(lake.run().report().tables())
                .extracting(TableStatus::strategy)
                .containsOnly(TableStatus.Strategy.UNCHANGED);
    }

    @Test
    void historyShowsEachRunAndARestoreUndoesAFullRefresh() throws IOException {
        TestLake lake = lake();
        TestLake.Run first = lake.newRun();
        first.succeeds();
        Instant between = Instant.now();
        Files.delete(lake.path("in/1.csv"));
        TestLake.Run second = lake.file("in/2.csv", "id,amount", "3,5").newRun();
        second.succeeds();
        lake.newRun().refreshing("bronze.orders").succeeds();
        assertThat(lake.rows("TABLE silver.orders")).containsExactly("3|5");

        String together =
                "SELECT (SELECT sum(amount) FROM silver.orders), (SELECT count(*) FROM quarantine.bronze_orders)";
        assertThat(lake.<List<String>>read(
                        tables -> TestLake.asText(tables.asOf(first.name()).query(together))))
                .containsExactly("10|1")
                .isEqualTo(
                        lake.read(tables -> TestLake.asText(tables.asOf(between).query(together))));
        String version = lake.rows(
                        "SELECT version FROM system.table_runs WHERE table_name = 'silver.orders' AND run_id = '"
                                + second.name() + "'")
                .get(0);
        assertThat(lake.rows("SELECT sum(amount) FROM silver.orders VERSION AS OF " + version))
                .containsExactly("15");
        assertThat(lake.rows("SELECT sum(o.amount) FROM silver.orders TIMESTAMP AS OF '" + between + "' o"))
                .containsExactly("10");
        assertThatThrownBy(() -> lake.rows("SELECT * FROM silver.orders VERSION AS OF 99"))
                .hasMessageContaining("has no version 99");
        assertThat(lake.rows("SELECT run_id, rule, violations FROM system.violations"))
                .containsExactly(first.name() + "|positive|1");

        assertThat(CrashingFileSystem.crashing(
                        folder,
                        ".*/gold/log" + COMMIT,
                        () -> lake.newRun().restoring(second.name()).start()))
                .isPositive();
        assertNothingToDo(lake);

        assertThat(lake.rows(together)).containsExactly("15|1");
        assertThat(lake.rows("TABLE gold.totals")).containsExactly("10", "15");
        assertThat(lake.rows("SELECT run_id FROM system.files WHERE table_name = 'bronze.orders'"))
                .containsExactlyInAnyOrder(first.name(), second.name());

        assertThat(lake.newRun().restoring(first.name()).succeeds().report().advice())
                .contains("not taken back: what gold.log has exported");
        lake.file("in/3.csv", "id,amount", "4,1").run();
        assertThat(lake.rows("TABLE gold.log")).containsExactly("1|10", "3|5", "4|1");
        assertThat(lake.rows("SELECT count(*), count_if(phase = 'Failed') FROM system.runs"))
                .containsExactly("7|1");

        lake.pipeline(PIPELINE + "history: {retain: 0s}").run();
        assertThat(lake.rows("SELECT count(*) FROM system.runs")).containsExactly("1");
    }

    @Test
    void aForgottenFileStaysOutUntilItChangesAndARenameRebuildsNothing() throws IOException {
        TestLake lake = lake().file("in/bad.csv", "id,amount", "1,1000", "9,-1");
        lake.run();

        assertThat(lake.newRun()
                        .forgetting("bronze.orders", "bad*")
                        .succeeds()
                        .report()
                        .advice())
                .contains("bronze.orders: loses 1 ingested row")
                .anyMatch(line -> line.contains("gold.totals records its runs"));
        lake.newRun().forgetting("bronze.latest", "bad.csv").succeeds();
        lake.newRun().forgetting("bronze.orders", "bad*").succeeds();
        lake.newRun().forgetting("bronze.orders", "typo*").fails(Reason.INVALID_DEFINITION);
        lake.file("in/bad.csv", "id,amount", "1,1000", "9,-1")
                .file("in/2.csv", "id,amount", "3,5")
                .run();

        assertThat(lake.rows("TABLE silver.orders")).containsExactly("1|10", "3|5");
        assertThat(lake.rows("SELECT id, amount FROM bronze.latest")).containsExactly("1|10", "2|0", "3|5");
        assertThat(lake.rows("TABLE gold.log")).containsExactly("1|10", "1|1000", "3|5");
        assertThat(lake.verify().get("bronze.orders")).isEqualTo(new Verdict.Equal(2));

        String renamed = PIPELINE.replace("name: orders, source", "name: sales, renamedFrom: orders, source")
                .replace("orders.id", "sales.id")
                .replace("FROM bronze.orders", "FROM bronze.sales")
                .replace("name: log,", "name: journal, renamedFrom: gold.log,");
        assertThat(lake.pipeline(renamed).plan().values())
                .extracting(PlannedRefresh::strategy)
                .containsOnly(TableStatus.Strategy.UNCHANGED);
        assertThat(CrashingFileSystem.crashing(
                        folder, ".*/first-folder.json.next", () -> lake.newRun().start()))
                .isPositive();
        assertNothingToDo(lake);
        assertNothingToDo(lake.pipeline(renamed.replaceAll("renamedFrom: [a-z.]+,", "")));
        assertThat(lake.path("lake/bronze/orders")).doesNotExist();
        assertThat(lake.rows("SELECT count(*) FROM quarantine.bronze_sales")).containsExactly("1");

        lake.newRun().refreshing("bronze.sales").succeeds();
        assertThat(lake.rows("TABLE gold.journal")).containsExactly("1|10", "3|5");
        lake.file("in/bad.csv", "id,amount", "1,100").run();
        assertThat(lake.rows("TABLE silver.orders")).containsExactly("1|10", "1|100", "3|5");
    }

    @Test
    void afterARestoreAFileIsKeptOutBeforeItIsReadAgain() throws IOException {
        TestLake lake = lake().pipeline("""
                bronze:
                  - {name: orders, source: {format: csv, path: in}}
                  - {name: latest, source: {format: csv, path: in}, write: {mode: merge, keys: [id]}}
                gold: [{name: totals, sql: "SELECT sum(int(amount)) AS total FROM bronze.orders", write: {mode: append}}]
                """);
        TestLake.Run first = lake.newRun();
        first.succeeds();
        lake.file("in/bad.csv", "id,amount", "1,1000").run();
        lake.newRun().forgetting("bronze.orders", "bad.csv").succeeds();

        assertThat(lake.newRun().restoring(first.name()).succeeds().report().advice())
                .contains("bronze.orders: no longer forgotten: " + lake.path("in/bad.csv"));
        for (String table : List.of("bronze.orders", "bronze.latest")) {
            assertThat(lake.newRun()
                            .forgetting(table, "bad*")
                            .succeeds()
                            .report()
                            .advice())
                    .containsExactly(lake.path("in/bad.csv") + " stays out until its bytes change");
        }
        // The same bytes with a later time.
        assertNothingToDo(lake.file("in/bad.csv", "id,amount", "1,1000"));
        assertThat(lake.rows("TABLE gold.totals")).containsExactly("10");

        lake.file("in/1.csv", "id,amount", "1,11").file("in/1b.csv", "id,amount", "7,700");
        assertThat(lake.newRun()
                        .forgetting("bronze.orders", "1*")
                        .succeeds()
                        .report()
                        .advice())
                .contains(lake.path("in/1b.csv") + " stays out until its bytes change")
                .anyMatch(line -> line.contains("1.csv has changed since it was read"));
        lake.file("in/bad.csv", "id,amount", "3,1001").run();
        assertThat(lake.rows("SELECT id, amount FROM bronze.orders")).containsExactly("1|11", "3|1001");

        FileUtils.deleteDirectory(lake.path("in").toFile());
        lake.newRun().forgetting("bronze.orders", "bad.csv").succeeds();
        assertThat(lake.rows("SELECT id FROM bronze.orders")).containsExactly("1");
    }

    @Test
    @Tag("s3")
    @Tag("heavy")
    void allOfItWorksOnS3() {
        Assumptions.assumeTrue(TestLake.FORMAT.equals("delta"));
        onS3("");
    }

    @Test
    @Tag("s3")
    @Tag("postgres")
    void allOfItWorksOnS3WithACatalog() {
        Assumptions.assumeTrue(TestLake.FORMAT.equals("iceberg"));
        onS3("lake: {catalog: {type: jdbc, uri: '%s', jdbc.user: shop, jdbc.password: %s}}\n"
                .formatted(PostgresServer.shared().database("undo").url(), PostgresServer.PASSWORD));
    }

    private void onS3(String catalog) {
        String pipeline = catalog + "bronze: [{name: a, source: {format: csv, path: in}}]\n";
        TestLake lake = new TestLake(folder)
                .environment(S3Server.shared().environment())
                .at("s3a://lake/undo-" + UUID.randomUUID())
                .pipeline(pipeline)
                .file("in/1.csv", "id,x", "1,a", "2,b");
        TestLake.Run first = lake.newRun();
        first.succeeds();
        lake.file("in/2.csv", "id,x", "3,c").run();

        lake.pipeline(pipeline.replace("name: a,", "name: b, renamedFrom: a,"))
                .newRun()
                .restoring(first.name())
                .succeeds();
        assertThat(lake.rows("SELECT id FROM bronze.b")).containsExactly("1", "2");
        lake.file("in/3.csv", "id,x", "4,d").run();
        lake.newRun().forgetting("bronze.b", "2.csv").succeeds();
        lake.newRun().erasing("bronze.b", "x = 'a'", "id").succeeds();
        assertNothingToDo(lake);
        assertThat(lake.rows("SELECT id FROM bronze.b")).containsExactly("2", "4");

        lake.pipeline(catalog + "gold: [{name: c, sql: SELECT 1 AS n}]")
                .newRun()
                .doing(new RunAction(RunAction.Type.DROP, "bronze.b", null, null, null, null, false))
                .succeeds();
        lake.run();
        assertThat(lake.warnings()).isEmpty();
    }
}
