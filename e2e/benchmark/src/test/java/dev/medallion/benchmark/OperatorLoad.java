package dev.medallion.benchmark;

import static dev.medallion.benchmark.Kube.SERVED;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.AttemptResult;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operator under 1,000 pipelines, on the development cluster. Their pods get no node, so this plays their kubelet. */
final class OperatorLoad {
    private static final int PIPELINES = 1000;
    private static final int RUNS_EACH = 5;
    private static final String BARE = "load-bare";
    // The garbage collector deletes pods and ConfigMaps, the kubelet patches events, and this class makes the other
    // writes.
    private static final Pattern OPERATORS_WRITES = Pattern.compile("\\w+ (medallionruns.*|medallionpipelines/status)"
            + "|POST (configmaps|pods|events)|PATCH (pods|medallionpipelines)");
    private static final String UNRECORDED = "?labelSelector=medallion.dev/run-uid,!medallion.dev/recorded";

    private final Scores scores;
    private Kube kube;

    OperatorLoad(Scores scores) {
        this.scores = scores;
    }

    void run() throws Exception {
        Kube.installOperator();
        Kube.run("kubectl", "create", "namespace", BARE);
        Kube.run("kubectl", "create", "serviceaccount", "medallion-driver", "-n", BARE);
        try (var api = new Kube()) {
            kube = api;
            burst();
            finishRuns();
            addHistory();
            oneMoreRunEach();
            rest();
        }
    }

    private void burst() throws Exception {
        ObjectNode pipeline = (ObjectNode) new YAMLMapper().readTree(new File("e2e/benchmark/shop.yaml"));
        pipeline.withObject("/spec/lake").put("path", "s3a://unused/lake");
        pipeline.withObject("/spec/history").put("succeeded", RUNS_EACH);
        pipeline.withObject("/spec/driver/podTemplate/spec").put("schedulerName", "none");
        long start = System.nanoTime();
        Kube.inParallel(
                PIPELINES,
                i -> kube.send("POST", Kube.path(SERVED, "medallionpipelines"), copy(pipeline, "p" + i, null)));
        while (kube.get(Kube.path(SERVED, "pods?limit=1"))
                        .at("/metadata/remainingItemCount")
                        .asInt()
                < PIPELINES) {
            Thread.sleep(250);
        }
        double ours = (System.nanoTime() - start) / 1e9;
        awaitQuiet();

        Map<String, JsonNode> samples = Stream.of("medallionruns", "configmaps", "pods")
                .collect(Collectors.toMap(
                        kind -> kind,
                        kind -> kube.get(Kube.path(SERVED, kind) + "?limit=1&labelSelector=medallion.dev/pipeline")
                                .at("/items/0")));
        start = System.nanoTime();
        Kube.inParallel(PIPELINES, i -> {
            JsonNode owner = kube.send("POST", Kube.path(BARE, "medallionpipelines"), copy(pipeline, "p" + i, null));
            JsonNode run = kube.send(
                    "POST", Kube.path(BARE, "medallionruns"), copy(samples.get("medallionruns"), "p" + i, owner));
            kube.send("POST", Kube.path(BARE, "configmaps"), copy(samples.get("configmaps"), "p" + i, run));
            kube.send("POST", Kube.path(BARE, "pods"), copy(samples.get("pods"), "p" + i, run));
        });
        scores.ratio(
                "1,000 pipelines until all driver pods exist, operator / bare client",
                ours,
                (System.nanoTime() - start) / 1e9,
                2);
    }

    private void finishRuns() throws Exception {
        List<String> pods = kube.get(Kube.path(SERVED, "pods") + UNRECORDED)
                .path("items")
                .valueStream()
                .map(pod -> pod.at("/metadata/name").asText())
                .toList();
        Scores.requireEqual("The driver pods and the pipelines", pods.size(), PIPELINES);
        List<TableStatus> tables = Stream.of("bronze.orders", "silver.orders", "gold.daily_revenue")
                .map(name -> new TableStatus(
                        name,
                        TableStatus.State.SUCCEEDED,
                        TableStatus.Strategy.FULL,
                        1000,
                        990,
                        970,
                        0,
                        10,
                        0,
                        Map.of("has_email", 10L),
                        "1.5s",
                        "first build",
                        new TableMetrics(1, 1, 0, 3, 8)))
                .toList();
        ObjectNode running = podStatus("Running");
        running.withObject("/metadata/annotations")
                .put(DriverContract.PROGRESS_ANNOTATION, ApiJson.write(Map.of("tables", tables)));
        running.withObject("/status/containerStatuses/0/state/running");
        ObjectNode ended = podStatus("Succeeded");
        ended.withObject("/status/containerStatuses/0/state/terminated")
                .put("exitCode", 0)
                .put("message", ApiJson.write(AttemptResult.of(Reason.SUCCEEDED, "Every table is up to date")));
        for (JsonNode status : List.of(running, ended)) {
            Kube.inParallel(
                    PIPELINES, i -> kube.send("PATCH", Kube.path(SERVED, "pods/" + pods.get(i) + "/status"), status));
            awaitQuiet();
        }
    }

    private static ObjectNode podStatus(String phase) {
        ObjectNode patch = ApiJson.MAPPER.createObjectNode();
        patch.putObject("status")
                .put("phase", phase)
                .putArray("containerStatuses")
                .addObject()
                .put("name", DriverContract.CONTAINER)
                .put("image", "none")
                .put("imageID", "")
                .put("ready", false)
                .put("restartCount", 0);
        return patch;
    }

    /** Copies of each finished run, made while the operator is away so that it does not take them for new ones. */
    private void addHistory() throws Exception {
        Kube.run("kubectl", "-n", SERVED, "scale", "deployment/medallion-operator", "--replicas=0");
        Kube.run(
                "kubectl",
                "-n",
                SERVED,
                "wait",
                "--for=delete",
                "pod",
                "-l",
                "app.kubernetes.io/name=medallion-operator",
                "--timeout=2m");
        JsonNode runs = kube.get(Kube.path(SERVED, "medallionruns")).path("items");
        Kube.inParallel(PIPELINES * (RUNS_EACH - 1), i -> {
            JsonNode original = runs.get(i % PIPELINES);
            ObjectNode run = copy(original, "old-" + i, null);
            run.withObject("/metadata").set("ownerReferences", original.at("/metadata/ownerReferences"));
            ObjectNode made = (ObjectNode) kube.send("POST", Kube.path(SERVED, "medallionruns"), run);
            kube.send(
                    "PUT",
                    Kube.path(SERVED, "medallionruns/old-" + i + "/status"),
                    made.set("status", original.get("status")));
        });
        Kube.run("kubectl", "-n", SERVED, "scale", "deployment/medallion-operator", "--replicas=1");
        Kube.run("kubectl", "-n", SERVED, "rollout", "status", "deployment/medallion-operator");
        awaitQuiet();
    }

    private void oneMoreRunEach() throws Exception {
        Map<String, Long> before = operatorsWrites();
        long cpu = cpuMillis();
        ObjectNode edit = ApiJson.MAPPER.createObjectNode();
        edit.withObject("/spec/parameters").put("landing", "other");
        Kube.inParallel(PIPELINES, i -> kube.send("PATCH", Kube.path(SERVED, "medallionpipelines/p" + i), edit));
        awaitQuiet();
        finishRuns();
        scores.atMost("Operator CPU per run, ms", (cpuMillis() - cpu) / (double) PIPELINES, 100);
        Map<String, Long> writes = operatorsWrites();
        writes.replaceAll((kind, count) -> count - before.getOrDefault(kind, 0L));
        // The edits above are not the operator's.
        writes.merge("PATCH medallionpipelines", (long) -PIPELINES, Long::sum);
        scores.atMost(
                "API writes per run, with the pruning of an old one " + writes,
                writes.values().stream().mapToLong(count -> count).sum() / (double) PIPELINES,
                12);
    }

    private void rest() throws Exception {
        Map<String, Long> before = operatorsWrites();
        // Longer than the operator's longest timer.
        Thread.sleep(65_000);
        Map<String, Long> writes = operatorsWrites();
        writes.replaceAll((kind, count) -> count - before.getOrDefault(kind, 0L));
        writes.values().removeIf(count -> count == 0);
        scores.atMost(
                "API writes in an idle minute " + writes,
                writes.values().stream().mapToLong(count -> count).sum(),
                0);
        Scores.requireEqual(
                "The runs that succeeded and those made",
                kube.get(Kube.path(SERVED, "medallionruns"))
                        .path("items")
                        .valueStream()
                        .filter(run -> run.at("/status/phase").asText().equals("Succeeded"))
                        .count(),
                (long) PIPELINES * RUNS_EACH);
        Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)").matcher(inOperator("/proc/1/status"));
        scores.atMost(
                "Operator's peak resident MB with 1,000 pipelines and 5,000 finished runs",
                peak.find() ? Long.parseLong(peak.group(1)) * 1024 / 1e6 : Double.NaN,
                400);
    }

    private void awaitQuiet() throws Exception {
        Map<String, Long> before;
        long cpu;
        do {
            before = operatorsWrites();
            cpu = cpuMillis();
            Thread.sleep(3000);
        } while (!before.equals(operatorsWrites()) || cpuMillis() - cpu > 300);
    }

    private Map<String, Long> operatorsWrites() {
        Map<String, Long> writes = kube.writes();
        writes.keySet().removeIf(kind -> !OPERATORS_WRITES.matcher(kind).matches());
        return writes;
    }

    private static long cpuMillis() throws IOException {
        String[] fields = inOperator("/proc/1/stat").split(" ");
        return 10 * (Long.parseLong(fields[13]) + Long.parseLong(fields[14]));
    }

    private static String inOperator(String file) throws IOException {
        return Kube.run("kubectl", "-n", SERVED, "exec", "deployment/medallion-operator", "--", "cat", file);
    }

    private static ObjectNode copy(JsonNode resource, String name, JsonNode owner) {
        ObjectNode copy = resource.<ObjectNode>deepCopy().without("status");
        ObjectNode meta =
                copy.withObject("/metadata").retain("labels", "annotations").put("name", name);
        if (owner != null) {
            meta.putArray("ownerReferences")
                    .addObject()
                    .put("apiVersion", owner.get("apiVersion").asText())
                    .put("kind", owner.get("kind").asText())
                    .put("name", owner.at("/metadata/name").asText())
                    .put("uid", owner.at("/metadata/uid").asText());
        }
        return copy;
    }
}
