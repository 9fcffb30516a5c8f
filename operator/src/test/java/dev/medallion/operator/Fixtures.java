package dev.medallion.operator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Attempt;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.unit.Memory;
import dev.medallion.operator.pod.PodDefaults;
import dev.medallion.operator.resource.Meta;
import dev.medallion.operator.resource.OperatorAccount;
import dev.medallion.operator.resource.PipelineDefaults;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import io.fabric8.kubernetes.api.model.Pod;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Resources for tests, written as the YAML that a user or the kubelet would give. */
public final class Fixtures {
    public static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    public static final PodDefaults DEFAULTS =
            new PodDefaults("runtime:1", "python:1", "driver", List.of("registry"), 185L, false);
    private static final YAMLMapper YAML = new YAMLMapper();

    private Fixtures() {}

    public static JsonNode yaml(String text) {
        try {
            return YAML.readTree(text);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A small valid spec, with the given fields in place of its own. */
    public static ObjectNode specJson(String fields) {
        ObjectNode spec = (ObjectNode) yaml("{lake: {path: 's3a://lake'}, gold: [{name: one, sql: SELECT 1}]}");
        return spec.setAll((ObjectNode) yaml("{" + fields + "}"));
    }

    public static PipelineSpec spec(String fields) {
        Specs.ValidationResult validation = Specs.validate(specJson(fields));
        assertThat(validation).isInstanceOf(Specs.Accepted.class);
        return ((Specs.Accepted) validation).spec();
    }

    public static Specs specs(String defaults) {
        return new Specs(new PipelineDefaults(yaml("{" + defaults + "}")), new OperatorAccount("data", "operator"));
    }

    public static RunRequest request(String fields) {
        return new RunRequest("shop", "uid-shop", START, spec(fields), Map.of(), List.of(), List.of());
    }

    public static Meta meta(String name) {
        return new Meta("data", name, "uid-" + name, 1, "1", START, false, Map.of(), Map.of(), List.of());
    }

    public static Run run(String name) {
        return new Run(meta(name), yaml("pipeline: shop"), Run.UNSEEN);
    }

    public static Attempt attempt(int number) {
        return new Attempt(
                number, "shop-driver-" + number, true, Memory.parse("2g"), Memory.parse("2g"), START, null, null, null);
    }

    public static Pod driver(String metadata, String status) {
        return ApiJson.MAPPER.convertValue(yaml("""
                metadata: {name: shop-driver-1, namespace: data, labels: {spark-role: driver}, %s}
                spec: {nodeName: node, containers: [{name: spark, image: "runtime:1"}]}
                status: {%s}
                """.formatted(metadata, status)), Pod.class);
    }
}
