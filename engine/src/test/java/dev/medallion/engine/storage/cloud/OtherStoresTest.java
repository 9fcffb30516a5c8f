package dev.medallion.engine.storage.cloud;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.lock.LakeLock;
import dev.medallion.servers.Host;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.S3Server;
import dev.medallion.servers.ServerProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A source, a lake and an export in each store's emulator. */
@Tag("heavy")
class OtherStoresTest {
    private static final Path CACHE = Path.of(System.getProperty("user.home"), ".cache/medallion-test");

    @TempDir
    Path folder;

    private void worksAt(
            String root, Map<String, String> environment, String missingBucket, Map<String, String> settings) {
        // The shared session has started without the pipeline's sparkConf.
        settings.forEach(TestSpark.session().sparkContext().hadoopConfiguration()::set);
        String sparkConf = "sparkConf: "
                + ApiJson.write(settings.entrySet().stream()
                        .collect(Collectors.toMap(each -> "spark.hadoop." + each.getKey(), Map.Entry::getValue)))
                + "\n";
        String pipeline = sparkConf + """
bronze: [{name: orders, source: {format: csv, path: in}, write: {mode: merge, keys: [id]}, export: [{format: csv, path: "%1$s/out"}]}]
""".formatted(root);
        TestLake lake =
                new TestLake(folder).environment(environment).at(root + "/lake").pipeline(pipeline);
        lake.file("in/1.csv", "id,v", "1,a", "2,b").run();
        lake.file("in/2.csv", "id,v", "1,x", "3,c").run();
        lake.newRun().erasing("bronze.orders", "id = '3'", "id").succeeds();
        assertThat(lake.rows("SELECT id, v FROM bronze.orders")).containsExactly("1|x", "2|b");

        TestLake reader = new TestLake(folder)
                .environment(environment)
                .pipeline(sparkConf + "bronze: [{name: copy, source: {format: csv, path: '" + root + "/out'}}]");
        reader.run();
        assertThat(reader.rows("SELECT id, v FROM bronze.copy")).containsExactly("1|x", "2|b");
        assertThat(lake.at(missingBucket + "/lake")
                        .pipeline(pipeline)
                        .newRun()
                        .start()
                        .message())
                .contains("missing", root.startsWith("gs") ? "check lake.path" : "(lake.path); create it");

        var lock = new org.apache.hadoop.fs.Path(root + "/lock");
        Configuration hadoop = TestSpark.session().sparkContext().hadoopConfiguration();
        requireWholeAfterUploadInParts(new org.apache.hadoop.fs.Path(root + "/large"), hadoop);
        try (LakeLock held = LakeLock.acquire(lock, "first", hadoop, Duration.ZERO, warning -> {})) {
            assertThatThrownBy(() -> LakeLock.acquire(lock, "second", hadoop, Duration.ofSeconds(1), warning -> {}))
                    .isInstanceOf(TableFailure.class);
        }
    }

    private static void requireWholeAfterUploadInParts(org.apache.hadoop.fs.Path file, Configuration hadoop) {
        byte[] content = new byte[70 << 20];
        new Random(1).nextBytes(content);
        try {
            try (var out = file.getFileSystem(hadoop).create(file)) {
                out.write(content);
            }
            try (var in = file.getFileSystem(hadoop).open(file)) {
                assertThat(Arrays.mismatch(in.readAllBytes(), content)).isEqualTo(-1);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void googleCloudStorage() throws IOException {
        int port = Host.freePort();
        String address = "http://127.0.0.1:" + port;
        try (var server = new ServerProcess("gcs", Host.LOOPBACK)) {
            server.run(List.of(
                    "env",
                    "GOBIN=" + CACHE.resolve("bin"),
                    "go",
                    "install",
                    "github.com/fsouza/fake-gcs-server@v1.56.1"));
            Files.writeString(
                    Files.createDirectories(server.folder().resolve("data/shop"))
                            .resolve("first"),
                    "");
            server.start(
                    List.of(
                            CACHE + "/bin/fake-gcs-server",
                            "-scheme",
                            "http",
                            "-host",
                            "127.0.0.1",
                            "-port",
                            String.valueOf(port),
                            "-backend",
                            "memory",
                            "-data",
                            server.folder() + "/data",
                            "-external-url",
                            address,
                            "-log-level",
                            "error"),
                    "KILL",
                    port);
            worksAt("gs://shop", Map.of("STORAGE_EMULATOR_HOST", address), "gs://missing", Map.of());
        }
    }

    // For a host that is not Azure's, the connector puts null in place of the account.
    @Test
    void azureBlobStorage() {
        int port = Host.freePort();
        String key = Base64.getEncoder().encodeToString("azure-Planted".getBytes(StandardCharsets.UTF_8));
        try (var server = new ServerProcess("azurite", Host.LOOPBACK)) {
            server.run(List.of("npm", "install", "--silent", "--prefix", CACHE + "/azurite", "azurite@3.35.0"));
            server.start(
                    List.of(
                            "env",
                            "AZURITE_ACCOUNTS=null:" + key,
                            CACHE + "/azurite/node_modules/.bin/azurite-blob",
                            "--blobHost",
                            "127.0.0.1",
                            "--blobPort",
                            String.valueOf(port),
                            "--inMemoryPersistence",
                            "--disableTelemetry",
                            "--skipApiVersionCheck",
                            "--loose"),
                    "KILL",
                    port);
            server.run(List.of(
                    PythonEnvironment.with("azure-storage-blob").program("python"),
                    "-c",
                    "import sys; from azure.storage.blob import BlobServiceClient as Client; Client(sys.argv[1], {'account_name': 'null', 'account_key': sys.argv[2]}).create_container('shop')",
                    "http://127.0.0.1:" + port + "/null",
                    key));
            worksAt(
                    "abfs://shop@null.blob.localhost",
                    Map.of("AZURE_STORAGE_KEY", key),
                    "abfs://missing@null.blob.localhost",
                    Map.of(
                            "fs.azure.abfs.endpoint",
                            "127.0.0.1:" + port,
                            "fs.azure.always.use.https",
                            "false",
                            "fs.azure.account.hns.enabled",
                            "false"));
        }
    }

    @Test
    void seaweedFs() throws IOException {
        int port = Host.freePort();
        try (var server = new ServerProcess("seaweedfs", Host.LOOPBACK)) {
            if (Files.notExists(CACHE.resolve("seaweedfs/bin/weed"))) {
                server.run(List.of(
                        "micromamba", "create", "-qy", "-p", CACHE + "/seaweedfs", "-c", "conda-forge", "seaweedfs"));
            }
            var command = new ArrayList<>(List.of(
                    CACHE + "/seaweedfs/bin/weed",
                    "server",
                    "-dir=.",
                    "-ip=127.0.0.1",
                    "-ip.bind=127.0.0.1",
                    "-master.telemetry=false",
                    "-master.volumeSizeLimitMB=16",
                    "-volume.max=40",
                    "-s3",
                    "-s3.ip.bind=127.0.0.1",
                    "-s3.port=" + port,
                    "-s3.port.iceberg=0"));
            Stream.of(
                            "master.port",
                            "master.port.grpc",
                            "volume.port",
                            "volume.port.grpc",
                            "filer.port",
                            "filer.port.grpc",
                            "s3.port.grpc")
                    .forEach(name -> command.add("-" + name + "=" + Host.freePort()));
            command.addAll(
                    0, List.of("env", "AWS_ACCESS_KEY_ID=" + S3Server.KEY, "AWS_SECRET_ACCESS_KEY=" + S3Server.SECRET));
            server.start(command, "KILL", port);
            String address = "http://127.0.0.1:" + port;
            server.run(List.of(
                    PythonEnvironment.with("boto3").program("python"),
                    "-c",
                    "import sys, boto3; boto3.client('s3', 'us-east-1', endpoint_url=sys.argv[1], aws_access_key_id=sys.argv[2], aws_secret_access_key=sys.argv[3]).create_bucket(Bucket='seaweed')",
                    address,
                    S3Server.KEY,
                    S3Server.SECRET));
            worksAt(
                    "s3a://seaweed",
                    S3Server.shared().environment(),
                    "s3a://missing",
                    Map.of("fs.s3a.bucket.seaweed.endpoint", address));
        }
    }
}
