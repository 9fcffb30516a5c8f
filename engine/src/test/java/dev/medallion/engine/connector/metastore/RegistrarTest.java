package dev.medallion.engine.connector.metastore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.servers.Host;
import dev.medallion.servers.MetastoreServer;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.ServerProcess;
import dev.medallion.servers.TrinoServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("heavy")
class RegistrarTest {
    private static final String TABLES = """
bronze: [{name: orders, source: {format: csv, path: in}}]
silver: [{name: orders, from: bronze.orders, write: {mode: merge, keys: [id]}}]
gold:
  - {name: latest, from: silver.orders, write: {mode: merge, keys: [id]}}
  - {name: shops, description: By shop, describe: {orders: How many}, refresh: incremental, sql: "SELECT shop, count(*) AS orders FROM silver.orders GROUP BY shop"}
""";
    private static final Map<String, String> AWS =
            Map.of("AWS_REGION", "us-east-1", "AWS_ACCESS_KEY_ID", "key-id", "AWS_SECRET_ACCESS_KEY", "glue-Planted");

    @TempDir
    Path folder;

    private TestLake lake(String name, String settings, String tables) {
        return new TestLake(folder).environment(AWS).at(name).pipeline("lake: {" + settings + "}\n" + tables);
    }

    private void followsRenamesAndDropsAndTakesNoName(String register, Supplier<Metastore> client) throws Exception {
        String settings = "register: {databasePrefix: shop_, " + register + "}";
        String odd =
                "gold: [{name: a, description: Odd, describe: {Unit Price: In euros}, sql: \"SELECT %s AS `Unit Price`, array(named_struct('x y', timestamp_ntz'2026-01-01')) AS n\"}]";
        lake("first", settings, odd.formatted("'1'")).run();
        lake("first", settings, odd.formatted("1")).run();
        assertThat(lake("second", settings, odd.formatted("2"))
                        .newRun()
                        .fails(Reason.INVALID_DEFINITION)
                        .message())
                .contains("the tables are published", "someone else's shop_gold.a");
        try (Metastore catalog = client.get()) {
            Registration entry = catalog.tables("shop_gold").get(0);
            assertThat(entry.location()).endsWith("first/gold/a");
            assertThat(entry.description()).isEqualTo("Odd");
            assertThat(entry.columns())
                    .containsExactly(
                            new Registration.Field("unit_price", "int", "In euros"),
                            new Registration.Field("n", "array<struct<x_y:timestamp>>", null));

            lake("first", settings, odd.formatted("1").replace("name: a,", "name: b, renamedFrom: a,"))
                    .run();
            assertThat(catalog.tables("shop_gold"))
                    .extracting(Registration::name)
                    .containsExactly("b");
            lake("first", settings, "silver: [{name: c, sql: SELECT 1 AS n}]")
                    .newRun()
                    .doing(new RunAction(RunAction.Type.DROP, "gold.b", null, null, null, null, false))
                    .succeeds();
            assertThat(catalog.tables("shop_gold")).isEmpty();
        }
    }

    @Test
    @Tag("s3")
    void glueHasDeltaAndIcebergTables() throws Exception {
        int port = Host.freePort();
        String uri = "http://127.0.0.1:" + port;
        try (var moto = new ServerProcess("moto", Host.LOOPBACK)) {
            moto.start(
                    List.of(
                            PythonEnvironment.with("moto[glue]==5.2.7", "flask", "flask-cors")
                                    .program("moto_server"),
                            "-H",
                            "127.0.0.1",
                            "-p",
                            String.valueOf(port)),
                    "KILL",
                    port);
            followsRenamesAndDropsAndTakesNoName(
                    "type: glue, uri: '" + uri + "'", () -> new GlueMetastore(uri, null, AWS));

            TestLake lake =
                    lake("iceberg", "format: iceberg, catalog: {type: glue, glue.endpoint: '" + uri + "'}", TABLES);
            lake.file("in/1.csv", "id,shop", "1,a", "2,a").run();
            lake.file("in/2.csv", "id,shop", "2,b").run();
            assertThat(lake.rows("TABLE gold.shops")).containsExactly("a|1", "b|1");
        }
    }

    @Test
    void trinoReadsGoldByNameAndItsCleanUpHarmsNothing() throws Exception {
        try (var metastore = new MetastoreServer();
                var trino = new TrinoServer(metastore)) {
            String hive = "type: hive, uri: '" + metastore.uri() + "'";
            followsRenamesAndDropsAndTakesNoName(hive, () -> new HiveMetastore(metastore.uri()));
            TestLake delta = lake("delta", "register: {databasePrefix: delta_, " + hive + "}", TABLES)
                    .file("in/1.csv", "id,shop", "1,a", "2,a");
            TestLake iceberg =
                    lake("iceberg", "format: iceberg, catalog: {namespace-prefix: iceberg_, " + hive + "}", TABLES);
            List<TestLake> lakes = List.of(delta, iceberg);
            lakes.forEach(TestLake::run);
            assertThat(trino.rows("TABLE delta.delta_gold.shops")).containsExactly("a|2");

            delta.file("in/2.csv", "id,shop,note", "2,b,moved", "3,b,new");
            assertThat(iceberg.newRun().fails(Reason.ERROR).message()).contains("col.type.changes to false");
            metastore.stop();
            assertThat(delta.newRun().fails(Reason.UNREACHABLE).message()).contains("the tables are published");
            iceberg.newRun().fails(Reason.UNREACHABLE);
            metastore.start(false);
            lakes.forEach(TestLake::run);
            try (var catalog = new HiveMetastore(metastore.uri())) {
                assertThat(catalog.tables("delta_bronze").get(0).columns())
                        .extracting(Registration.Field::name)
                        .contains("note");
            }
            delta.file("in/3.csv", "id,shop,note", "1,c,moved");
            lakes.forEach(
                    lake -> assertThat(lake.run().strategy("gold.shops")).isEqualTo(TableStatus.Strategy.INCREMENTAL));
            for (String gold : List.of("delta.delta_gold", "iceberg.iceberg_gold")) {
                assertThat(trino.rows("SELECT id, shop, note FROM " + gold + ".latest"))
                        .containsExactly("1|c|moved", "2|b|moved", "3|b|new");
                assertThat(trino.rows("TABLE " + gold + ".shops")).containsExactly("b|2", "c|1");
                assertThat(trino.rows("DESCRIBE " + gold + ".shops")).contains("orders|bigint||How many");
            }

            for (String table : List.of("bronze.orders", "silver.orders", "gold.latest", "gold.shops")) {
                trino.rows("CALL delta.system.vacuum('delta_%s', '%s', '0s')".formatted((Object[]) table.split("\\.")));
                trino.rows("ALTER TABLE iceberg.iceberg_" + table
                        + " EXECUTE remove_orphan_files(retention_threshold => '0s')");
            }
            delta.file("in/4.csv", "id,shop,note", "3,c,moved");
            lakes.forEach(lake ->
                    assertThat(lake.run().table("bronze.orders").rowsRead()).isOne());
            assertThat(trino.rows("TABLE delta.delta_gold.shops"))
                    .containsExactly("b|1", "c|2")
                    .isEqualTo(trino.rows("TABLE iceberg.iceberg_gold.shops"));

            TestLake features = lake("features", "register: {databasePrefix: features_, " + hive + "}", """
bronze:
  - {name: spaced, source: {format: csv, path: few}, steps: [{rename: {v: the value}}]}
  - {name: marked, source: {format: csv, path: few}, write: {mode: merge, keys: [id], properties: {delta.enableDeletionVectors: "true"}}}
""")
                    .file("few/1.csv", "id,v", "1,a", "2,b", "3,c");
            features.run();
            features.file("few/2.csv", "id,v", "1,x").run();
            assertThat(trino.rows("SELECT v FROM delta.features_bronze.marked")).containsExactly("b", "c", "x");
            assertThatThrownBy(() -> trino.rows("TABLE delta.features_bronze.spaced"))
                    .hasMessageContaining("columnMapping");
        }
    }
}
