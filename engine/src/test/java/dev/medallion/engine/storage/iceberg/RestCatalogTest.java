package dev.medallion.engine.storage.iceberg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.storage.cloud.CloudSettings;
import dev.medallion.servers.Host;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.S3Server;
import dev.medallion.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Tag("postgres")
class RestCatalogTest {
    @TempDir
    Path folder;

    private static String options(RestCatalogServer catalog) {
        return "{type: rest, uri: '" + catalog.uri() + "', credential: '${env:LOGIN}'}";
    }

    @Test
    void aLakeLivesInARestCatalogBehindOAuth() throws IOException {
        TestLake lake = new TestLake(folder)
                .environment("LOGIN", RestCatalogServer.CREDENTIAL)
                .file("in/1.csv", "id,v", "1,a", "2,b");
        try (var catalog =
                new RestCatalogServer("rest_lake", folder.resolve("warehouse").toString(), new Configuration())) {
            String pipeline = """
lake: {format: iceberg, catalog: %s}
bronze: [{name: a, source: {format: csv, path: in}, expect: [{name: known, check: "v <> 'bad'"}], write: {mode: merge, keys: [id]}}]
""".formatted(options(catalog));
            TestLake.Run first = lake.pipeline(pipeline).newRun();
            first.succeeds();
            lake.file("in/2.csv", "id,v,more", "1,x,y", "3,bad,z").run();
            assertThat(lake.rows("SELECT id, v, more FROM bronze.a")).containsExactly("1|x|y", "2|b|null");

            lake.pipeline(pipeline.replace("name: a,", "name: b, renamedFrom: a,"))
                    .newRun()
                    .restoring(first.name())
                    .succeeds();
            assertThat(lake.rows("SELECT id, v FROM bronze.b")).containsExactly("1|a", "2|b");
            lake.run();
            lake.newRun().erasing("bronze.b", "id = '2'", "id").succeeds();
            assertThat(lake.rows("SELECT id, v FROM bronze.b")).containsExactly("1|x");

            assertThat(lake.environment("LOGIN", "pipeline:wrong")
                            .newRun()
                            .fails(Reason.ACCESS_DENIED)
                            .message())
                    .contains("the catalog in lake.catalog denies access");
        }
        assertThat(lake.newRun().fails(Reason.UNREACHABLE).message()).contains("does not answer");
    }

    @Test
    @Tag("s3")
    @Tag("heavy")
    void aPipelineFollowsWhatPyicebergDoesToATableOnS3() throws IOException {
        Map<String, String> s3 = S3Server.shared().environment();
        var hadoop = new Configuration();
        CloudSettings.apply(hadoop, Map.of(), s3);
        String python = PythonEnvironment.with("pyiceberg==0.12.0", "pyarrow").program("python");
        try (var catalog = new RestCatalogServer("rest_theirs", "s3://raw/" + UUID.randomUUID(), hadoop);
                var process = new ServerProcess("pyiceberg", Host.LOOPBACK)) {
            Consumer<String> owner = step -> process.run(List.of(
                    "env",
                    "AWS_EC2_METADATA_DISABLED=true",
                    "AWS_REQUEST_CHECKSUM_CALCULATION=when_required",
                    python,
                    Path.of("src/test/python/own_iceberg_table.py")
                            .toAbsolutePath()
                            .toString(),
                    catalog.uri(),
                    RestCatalogServer.CREDENTIAL,
                    s3.get("AWS_ENDPOINT_URL"),
                    S3Server.KEY,
                    S3Server.SECRET,
                    step));
            TestLake lake = new TestLake(folder)
                    .environment(s3)
                    .environment("LOGIN", RestCatalogServer.CREDENTIAL)
                    .pipeline("""
external: [{name: orders, format: iceberg, table: sales.orders, options: %s}]
gold: [{name: shops, refresh: incremental, sql: "SELECT shop, sum(id) AS ids FROM external.orders GROUP BY shop"}]
""".formatted(options(catalog)));
            owner.accept("create");
            lake.run();

            owner.accept("append");
            assertThat(lake.run().strategy("gold.shops")).isEqualTo(TableStatus.Strategy.INCREMENTAL);
            assertThat(lake.rows("TABLE gold.shops")).containsExactly("a|6", "b|4");

            owner.accept("delete");
            assertThat(lake.run().strategy("gold.shops")).isEqualTo(TableStatus.Strategy.INCREMENTAL);
            assertThat(lake.rows("TABLE gold.shops")).containsExactly("a|6", "b|3");

            catalog.vended.putAll(Map.of(
                    "s3.access-key-id",
                    S3Server.KEY,
                    "s3.secret-access-key",
                    S3Server.SECRET,
                    "s3.endpoint",
                    s3.get("AWS_ENDPOINT_URL"),
                    "s3.path-style-access",
                    "true",
                    "client.region",
                    "us-east-1"));
            lake.pipeline("""
external: [{name: orders, format: iceberg, table: sales.orders, options: %s}]
gold: [{name: vended, sql: "SELECT sum(id) AS ids FROM external.orders"}]
""".formatted(options(catalog)
                            .replace("{type", "{header.X-Iceberg-Access-Delegation: vended-credentials, type")))
                    .run();
            assertThat(lake.rows("TABLE gold.vended")).containsExactly("9");
            catalog.vended.put("s3.secret-access-key", "expired");
            assertThatThrownBy(() -> lake.rows("TABLE external.orders")).hasMessageContaining("403");
        }
    }
}
