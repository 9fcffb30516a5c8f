package dev.medallion.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.json.ApiJson;
import dev.medallion.servers.Host;
import dev.medallion.servers.S3Server;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The narrow pipeline on the development cluster, with its source and its lake on S3: executor pods against a driver alone. */
record OnCluster(Contenders sides, Scores scores) {
    private static final Host NODE = new Host(
            "10.99.0.1", List.of(Path.of("e2e/cluster").toAbsolutePath().toString(), "inside"));
    private static final YAMLMapper YAML = new YAMLMapper();
    private static final String ALONE = """
      driver: {cores: 2, memory: 4g, cpuRequest: 100m}
      executors: {max: 0}
      """;
    private static final String WITH_EXECUTORS = """
      driver: {cores: 2, memory: 2g, cpuRequest: 100m}
      executors: {max: 2, cores: 1, memory: 2g, cpuRequest: 100m}
      """;

    /** Seconds from {@code kubectl apply} to the commits of the first and of the last table. */
    private record Commits(double first, double last) {}

    void run() throws IOException {
        Kube.installOperator();
        try (var s3 = new S3Server(NODE);
                var kube = new Kube()) {
            ObjectNode secret = YAML.createObjectNode();
            secret.putObject("metadata").put("name", "s3");
            secret.set("stringData", YAML.valueToTree(s3.environment()));
            kube.send("POST", Kube.path(Kube.SERVED, "secrets"), secret);
            for (long rows : List.of(1000L, 5_000_000L)) {
                var data = new ShopData(sides.folder("orders"), rows, Shape.NARROW).write();
                for (File file : data.folder().toFile().listFiles()) {
                    request(s3, "raw/" + rows + "/" + file.getName(), "--upload-file", file.toString());
                }
                Commits alone = run(s3, kube, "alone-" + rows, data, ALONE);
                Commits executors = run(s3, kube, "executors-" + rows, data, WITH_EXECUTORS);
                scores.compare(
                        "%,d rows, until bronze has rows, executors / driver alone".formatted(rows),
                        executors.first,
                        alone.first);
                scores.compare(
                        "%,d rows, until gold has rows, executors / driver alone".formatted(rows),
                        executors.last,
                        alone.last);
            }
        }
    }

    private Commits run(S3Server s3, Kube kube, String name, ShopData data, String pods) throws IOException {
        var pipeline = (ObjectNode) YAML.readTree(data.shape().pipeline.toFile());
        pipeline.withObject("/metadata").put("name", name);
        pipeline.withObject("/spec").setAll((ObjectNode) YAML.readTree(pods + """
          lake: {path: "s3a://lake/%s"}
          parameters: {landing: "s3a://raw/%d"}
          envFrom: [{secretRef: {name: s3}}]
          """.formatted(name, data.rows())));
        Path file = Files.writeString(sides.folder("manifest").resolve("pipeline.json"), pipeline.toString());

        long start = System.currentTimeMillis();
        Kube.run("kubectl", "-n", Kube.SERVED, "apply", "-f", file.toString());
        String run = "mrun/" + awaitStatus("mp/" + name, "lastRun");
        awaitStatus(run, "completionTime");

        JsonNode status = kube.get(Kube.path(Kube.SERVED, "medallionruns?labelSelector=medallion.dev/pipeline=" + name))
                .at("/items/0/status");
        if (!status.path("phase").asText().equals("Succeeded")) {
            throw new IllegalStateException(
                    name + " failed: " + status.path("message").asText());
        }
        Scores.requireEqual(
                "Silver's rows and the generator's",
                status.at("/tables/1/rowsWritten").asLong(),
                data.totals(false).orders());
        System.out.printf("  %s had at most %s executors%n", name, status.at("/executors/peak"));
        Kube.run("kubectl", "-n", Kube.SERVED, "delete", "mp/" + name, "--cascade=foreground");
        return new Commits(
                (commitTime(s3, name + "/bronze/orders") - start) / 1e3,
                (commitTime(s3, name + "/gold/daily_revenue") - start) / 1e3);
    }

    private static String awaitStatus(String resource, String field) throws IOException {
        Kube.run(
                "kubectl",
                "-n",
                Kube.SERVED,
                "wait",
                resource,
                "--for=jsonpath={.status." + field + "}",
                "--timeout=10m");
        return Kube.run("kubectl", "-n", Kube.SERVED, "get", resource, "-o", "jsonpath={.status." + field + "}")
                .strip();
    }

    private static long commitTime(S3Server s3, String table) throws IOException {
        String commit = request(s3, "lake/" + table + "/_delta_log/%020d.json".formatted(0));
        return ApiJson.read(commit.lines().findFirst().orElseThrow(), JsonNode.class)
                .requiredAt("/commitInfo/timestamp")
                .asLong();
    }

    // The server is reachable only inside the node.
    private static String request(S3Server s3, String key, String... options) throws IOException {
        Map<String, String> environment = s3.environment();
        Stream<String> curl = Stream.of(
                "curl",
                "--silent",
                "--show-error",
                "--fail",
                "--noproxy",
                "*",
                "--aws-sigv4",
                "aws:amz:us-east-1:s3",
                "--user",
                S3Server.KEY + ":" + S3Server.SECRET,
                "--header",
                "x-amz-content-sha256: UNSIGNED-PAYLOAD",
                environment.get("AWS_ENDPOINT_URL") + "/" + key);
        return Kube.run(
                NODE.command(Stream.concat(curl, Stream.of(options)).toList()).toArray(String[]::new));
    }
}
