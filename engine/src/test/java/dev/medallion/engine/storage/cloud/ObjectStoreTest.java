package dev.medallion.engine.storage.cloud;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.file.io.FileListing;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import dev.medallion.servers.HdfsCluster;
import dev.medallion.servers.Host;
import dev.medallion.servers.S3Server;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.statistics.IOStatisticsSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("s3")
@Tag("slow")
class ObjectStoreTest {
    private static final Map<String, String> ENVIRONMENT = S3Server.shared().environment();

    @TempDir
    Path folder;

    private static org.apache.hadoop.fs.Path at(String uri) {
        return new org.apache.hadoop.fs.Path(uri);
    }

    private static FileSystem bucket(String name) throws IOException {
        return bucket(name, new Configuration());
    }

    private static FileSystem bucket(String name, Configuration hadoop) throws IOException {
        S3Settings.apply(hadoop, Map.of(), ENVIRONMENT);
        hadoop.set("fs.s3a.create.performance", "true");
        hadoop.set("fs.s3a.multipart.threshold", "5M");
        return FileSystem.newInstance(URI.create("s3a://" + name), hadoop);
    }

    private static void put(FileSystem files, String path, String text) {
        try (OutputStream out = files.create(at(path))) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(FileSystem files, String path) throws IOException {
        try (InputStream in = files.open(at(path))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    @Test
    void sourceLakeAndExportsAreOnS3WithMoreObjectsThanOneListingHolds() throws IOException {
        var lake = new TestLake(folder)
                .at("s3://lake/many")
                .environment(ENVIRONMENT)
                .pipeline("""
                bronze:
                  - name: rows
                    source: {format: csv, path: "s3a://raw/many"}
                    export: [{format: json, path: "s3a://reports/rows", mode: append}]
                gold:
                  - name: total
                    sql: SELECT count(*) AS n, count(DISTINCT id) AS ids FROM bronze.rows
                    export: [{format: csv, path: "s3a://reports/total.csv"}, {format: json, path: "s3a://reports/by-n", partitionBy: [n]}]
                """);
        try (FileSystem raw = bucket("raw");
                FileSystem reports = bucket("reports")) {
            IntStream.range(0, 1005).parallel().forEach(id -> put(raw, "/many/" + id + ".csv", "id\n" + id + "\n"));
            lake.run();
            put(raw, "/many/z late+1.csv", "id\nlate\n");
            assertThat(lake.run().table("bronze.rows").rowsRead()).isEqualTo(1);
            assertThat(read(reports, "/total.csv")).isEqualTo("n,ids\n1006,1006\n");
            assertThat(reports.listStatus(at("/rows"))).hasSize(2);
            assertThat(reports.listStatus(at("/by-n")))
                    .extracting(entry -> entry.getPath().getName())
                    .containsOnly("_SUCCESS", "n=1006");
            assertThat(lake.run().report().tables()).allMatch(table -> table.state() == TableStatus.State.SKIPPED);
        }
    }

    @Test
    void theSdkPartsSufficeForLargeCopiesAndForAPodsIdentity() throws Exception {
        try (FileSystem raw = bucket("raw")) {
            put(raw, "/large/a", "x".repeat(6 << 20));
            assertThat(raw.rename(at("/large/a"), at("/large/b"))).isTrue();
            assertThat(read(raw, "/large/b")).hasSize(6 << 20);
        }
        assertThat(Class.forName(
                        "software.amazon.awssdk.services.sts.internal.StsWebIdentityCredentialsProviderFactory"))
                .isNotNull();
    }

    @Test
    void aFileThatIsUploadedInPartsIsWhole() throws IOException {
        var hadoop = new Configuration();
        hadoop.set("fs.s3a.multipart.size", "5M");
        try (FileSystem raw = bucket("raw", hadoop)) {
            put(raw, "/parts/a", "x".repeat(6 << 20));
            assertThat(read(raw, "/parts/a").length()).isEqualTo(6 << 20);
        }
    }

    @Test
    void ofTwoWritersThatBothSawNoFileOneIsRefused() throws Exception {
        try (FileSystem lake = bucket("lake")) {
            // The other writer comes just after this one has found no file.
            FileSystem overtaken = new org.apache.hadoop.fs.FilterFileSystem(lake) {
                @Override
                public boolean exists(org.apache.hadoop.fs.Path path) {
                    put(lake, "/race/commit", "first");
                    return false;
                }

                @Override
                public boolean hasPathCapability(org.apache.hadoop.fs.Path path, String capability) throws IOException {
                    return lake.hasPathCapability(path, capability);
                }
            };
            assertThatThrownBy(() -> ConditionalPut.ifAbsent(overtaken, at("/race/commit"), new byte[] {1}))
                    .isInstanceOf(FileAlreadyExistsException.class);
            assertThat(read(lake, "/race/commit")).isEqualTo("first");
        }
    }

    @Test
    void manyFoldersAreListedInOneRequest() throws IOException {
        var hadoop = new Configuration();
        S3Settings.apply(hadoop, Map.of(), ENVIRONMENT);
        var storage = new SourceFileSystems(hadoop);
        FileSystem raw = storage.fileSystem(at("s3a://raw/hours"));
        IntStream.range(0, 20).forEach(hour -> put(raw, "/hours/hour=" + hour + "/a.csv", "id"));
        put(raw, "/hours/_temporary/a.csv", "id");
        long before = listings(raw);
        assertThat(new FileListing(storage, new ReaderOptions(Map.of()), at("s3a://lake/x"), ZoneOffset.UTC)
                        .list(at("s3a://raw/hours")))
                .hasSize(20)
                .allMatch(file -> file.folder("hour").isPresent());
        assertThat(listings(raw) - before).isBetween(1L, 5L);
    }

    @Test
    void eachFailureHasItsReasonAndNamesTheBucket() {
        var lake = new TestLake(folder)
                .environment(ENVIRONMENT)
                .pipeline("bronze: [{name: t, source: {format: csv, path: 's3a://absent/in'}}]");
        assertThat(lake.newRun().fails(Reason.INVALID_INPUT).message())
                .isEqualTo("bronze.t: there is no bucket absent (source.path); create it, or correct the path");
        lake.pipeline("bronze: [{name: t, source: {format: csv, path: 's3a://raw/in'}}]");
        assertThat(lake.environment("AWS_SECRET_ACCESS_KEY", "wrong-secret")
                        .newRun()
                        .fails(Reason.ACCESS_DENIED)
                        .message())
                .startsWith("bronze.t: bucket raw (source.path) refuses the credentials");
        lake.environment(ENVIRONMENT).environment("AWS_ENDPOINT_URL", "http://127.0.0.1:" + Host.freePort());
        assertThat(lake.newRun().fails(Reason.UNREACHABLE).message()).contains("does not answer for bucket raw");
    }

    @Test
    @Tag("heavy")
    void bothFormatsLiveOnHdfs() throws IOException {
        try (var hdfs = new HdfsCluster();
                FileSystem files = FileSystem.newInstance(URI.create(hdfs.uri()), new Configuration())) {
            for (String format : List.of("delta", "iceberg")) {
                var lake = new TestLake(folder)
                        .at(hdfs.uri() + "/" + format + "/lake")
                        .pipeline("""
                        lake: {format: %2$s}
                        bronze: [{name: t, source: {format: csv, path: "%1$s/%2$s/in"}, columns: [{name: id, type: int}], export: [{format: csv, path: "%1$s/%2$s/out.csv"}], steps: [{select: [id]}]}]
                        """.formatted(hdfs.uri(), format));
                put(files, "/" + format + "/in/1.csv", "id\n1\nx\n");
                lake.run();
                put(files, "/" + format + "/in/2.csv", "id\n2\n");
                assertThat(lake.run().table("bronze.t").rowsRead()).isEqualTo(1);
                assertThat(read(files, "/" + format + "/out.csv").lines()).containsExactlyInAnyOrder("id", "1", "2");
            }
        }
    }

    // Its storage statistics are those of the first S3 file system of the process, whichever test made that.
    private static long listings(FileSystem files) {
        return IOStatisticsSupport.retrieveIOStatistics(files).counters().get("object_list_request");
    }
}
