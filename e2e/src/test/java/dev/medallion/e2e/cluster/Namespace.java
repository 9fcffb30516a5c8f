package dev.medallion.e2e.cluster;

import static dev.medallion.e2e.cluster.Cluster.CLIENT;
import static dev.medallion.e2e.cluster.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.NamespaceBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A namespace that admits only pods of the restricted level, and what a user does in it. */
public record Namespace(String name) implements AutoCloseable {
    public static Namespace create(String purpose) {
        String name = "e2e-" + purpose + "-" + UUID.randomUUID().toString().substring(0, 4);
        CLIENT.resource(new NamespaceBuilder()
                        .withNewMetadata()
                        .withName(name)
                        .addToLabels("pod-security.kubernetes.io/enforce", "restricted")
                        .endMetadata()
                        .build())
                .create();
        return new Namespace(name);
    }

    public Command kubectl(String... arguments) {
        return Cluster.run("kubectl", "", Stream.concat(Stream.of("-n", name), Stream.of(arguments)));
    }

    /** Runs commands as a user whose context is this namespace, with standard error in the output. */
    public Command shell(String script) {
        return Cluster.run(
                "bash",
                "",
                Stream.of("-ec", "exec 2>&1; kubectl() { command kubectl \"$@\" -n " + name + "; }\n" + script));
    }

    public Command medallion(String... arguments) {
        return Cluster.run(
                "kubectl",
                "",
                Stream.of(Stream.of("medallion"), Stream.of(arguments), Stream.of("-n", name))
                        .flatMap(words -> words));
    }

    public void createSecret(String secret, Map<String, String> values) {
        CLIENT.resource(new SecretBuilder()
                        .withNewMetadata()
                        .withNamespace(name)
                        .withName(secret)
                        .endMetadata()
                        .withStringData(values)
                        .build())
                .create();
    }

    public Command tryApply(String manifest) {
        return Cluster.run("kubectl", manifest, Stream.of("-n", name, "apply", "--server-side", "-f", "-"));
    }

    public void apply(String manifest) {
        tryApply(manifest).succeed();
    }

    /** Merges YAML into a resource such as {@code mp/shop}. */
    public void patch(String resource, String yaml) {
        kubectl("patch", resource, "--type=merge", "-p", yaml).succeed();
    }

    public void createRun(String run, String spec) {
        apply("""
                apiVersion: medallion.dev/v1alpha1
                kind: MedallionRun
                metadata: {name: %s}
                spec: {%s}
                """.formatted(run, spec));
    }

    public Resource pipeline(String pipeline) {
        return get("medallionpipelines/" + pipeline);
    }

    public Resource run(String run) {
        return get("medallionruns/" + run);
    }

    public List<Resource> runs() {
        return get("medallionruns").list("/items");
    }

    /** A pipeline's runs, oldest first. */
    public List<Resource> runs(String pipeline) {
        return get("medallionruns?labelSelector=medallion.dev%2Fpipeline%3D" + pipeline).list("/items").stream()
                .sorted(Comparator.comparing((Resource run) -> run.text("/metadata/creationTimestamp"))
                        .thenComparing(Resource::name))
                .toList();
    }

    private Resource get(String path) {
        String json = CLIENT.raw("/apis/medallion.dev/v1alpha1/namespaces/" + name + "/" + path);
        return new Resource(CLIENT.getKubernetesSerialization().unmarshal(json == null ? "{}" : json, JsonNode.class));
    }

    public Resource awaitPipeline(String pipeline, Predicate<Resource> condition) {
        return eventually().until(() -> pipeline(pipeline), condition);
    }

    /** Waits for any run of the pipeline to meet the condition, with a timeout long enough for Spark. */
    public Resource awaitRun(String pipeline, Predicate<Resource> condition) {
        List<Resource> runs = eventually()
                .atMost(Duration.ofMinutes(8))
                .until(() -> runs(pipeline), all -> all.stream().anyMatch(condition));
        return runs.stream().filter(condition).findFirst().orElseThrow();
    }

    public Resource awaitEnd(String pipeline, String phase) {
        Resource run = awaitRun(pipeline, Resource::finished);
        assertThat(run.phase()).as(run.json().path("status").toPrettyString()).isEqualTo(phase);
        return run;
    }

    /** Waits for a run to show the reason, and gives the message beside it. */
    public String awaitReason(String pipeline, String reason) {
        Resource run = awaitRun(
                pipeline, any -> any.finished() || any.text("/status/reason").equals(reason));
        assertThat(run.text("/status/reason")).as(run.text("/status/message")).isEqualTo(reason);
        return run.text("/status/message");
    }

    /** Waits for an attempt's driver to run, and gives its pod's name. */
    public String awaitDriver(String pipeline, int attempt) {
        return awaitRun(
                        pipeline,
                        run -> run.phase().equals("Running")
                                && run.attemptReasons().size() == attempt)
                .text("/status/attempts/" + (attempt - 1) + "/podName");
    }

    public void finishDriver(String pod) {
        kubectl("exec", pod, "--", "touch", "/tmp/go").succeed();
    }

    public List<Pod> pods(String pipeline, String role) {
        return CLIENT.pods()
                .inNamespace(name)
                .withLabel("medallion.dev/pipeline", pipeline)
                .withLabel("spark-role", role)
                .list()
                .getItems();
    }

    public String log(String pod) {
        return CLIENT.pods()
                .inNamespace(name)
                .withName(pod)
                .inContainer("spark")
                .getLog();
    }

    public List<String> eventReasons(String resource) {
        return events(resource).stream().map(Event::getReason).toList();
    }

    public List<Event> events(String resource) {
        return CLIENT.v1()
                .events()
                .inNamespace(name)
                .withField("involvedObject.name", resource)
                .list()
                .getItems();
    }

    /** Pipelines go first, while there is still an operator to remove their pods' finalizers. */
    @Override
    public void close() {
        kubectl("delete", "mp,mrun", "--all", "--wait=false").succeed();
        eventually()
                .until(() -> CLIENT.pods().inNamespace(name).list().getItems().stream()
                        .allMatch(pod -> pod.getFinalizers().isEmpty()));
        CLIENT.namespaces().withName(name).delete();
    }
}
