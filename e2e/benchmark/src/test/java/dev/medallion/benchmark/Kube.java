package dev.medallion.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The API server, by plain requests. */
final class Kube implements AutoCloseable {
    static final String SERVED = "load";

    /** As many as the operator has for each kind. */
    private static final int THREADS = 8;

    private static final Pattern WRITES = Pattern.compile(
            "apiserver_request_total\\{code=\"(\\d+)\".*resource=\"(\\w+)\",scope=\"\\w*\",subresource=\"(\\w*)\",verb=\"(POST|PUT|PATCH|APPLY|DELETE)\".*} (\\S+)");
    private final KubernetesClient client = new KubernetesClientBuilder().build();

    /** Starts the development cluster unless it is up, and installs the chart for {@link #SERVED}. */
    static void installOperator() throws IOException {
        if (Files.notExists(Path.of(System.getenv("KUBECONFIG")))) {
            run("e2e/cluster", "start");
            run("e2e/cluster", "images");
        }
        run(
                "helm",
                "upgrade",
                "--install",
                "medallion",
                "charts/medallion",
                "-n",
                SERVED,
                "--create-namespace",
                "--wait",
                "--set",
                "operator.leaderElection=false");
    }

    static String path(String namespace, String plural) {
        return (plural.startsWith("medallion") ? "/apis/medallion.dev/v1alpha1" : "/api/v1") + "/namespaces/"
                + namespace + "/" + plural;
    }

    JsonNode get(String path) {
        return ApiJson.read(client.raw(path), JsonNode.class);
    }

    JsonNode send(String method, String path, JsonNode body) {
        var request = client.getHttpClient()
                .newHttpRequestBuilder()
                .uri(client.getMasterUrl().toString().replaceFirst("/$", "") + path)
                .method(
                        method,
                        method.equals("PATCH") ? "application/merge-patch+json" : "application/json",
                        body.toString())
                .build();
        HttpResponse<String> answer =
                client.getHttpClient().sendAsync(request, String.class).join();
        if (!answer.isSuccessful()) {
            throw new IllegalStateException(method + " " + path + ": " + answer.body());
        }
        return ApiJson.read(answer.body(), JsonNode.class);
    }

    static void inParallel(int count, IntConsumer work) {
        var threads = new ForkJoinPool(THREADS);
        threads.submit(() -> IntStream.range(0, count).parallel().forEach(work)).join();
        threads.shutdown();
    }

    /** The API server's own count of the writes, also refused ones, by verb and resource. */
    Map<String, Long> writes() {
        return client.raw("/metrics")
                .lines()
                .filter(line -> line.startsWith("apiserver_request_total"))
                .map(WRITES::matcher)
                .filter(Matcher::matches)
                .collect(Collectors.groupingBy(
                        line -> line.group(4) + " " + line.group(2)
                                + (line.group(3).isEmpty() ? "" : "/" + line.group(3)),
                        TreeMap::new,
                        Collectors.summingLong(line -> (long) Double.parseDouble(line.group(5)))));
    }

    static String run(String... command) throws IOException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IllegalStateException(List.of(command) + " failed:\n" + output);
        }
        return output;
    }

    @Override
    public void close() {
        client.close();
    }
}
