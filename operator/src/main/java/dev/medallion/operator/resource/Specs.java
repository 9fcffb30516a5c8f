package dev.medallion.operator.resource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.MessageTruncation;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.api.validation.ValidationError;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Validates each generation of a pipeline's spec once. */
public final class Specs {
    private static final int MAX_PROBLEMS_SHOWN = 5;
    private static final int MAX_MESSAGE = 1000;

    /** Fields that say when and where a pipeline runs, as opposed to what it computes. */
    private static final Set<String> OPERATIONAL_FIELDS = Set.of(
            "schedule",
            "suspend",
            "after",
            "notify",
            "allowActions",
            "retry",
            "timeout",
            "startTimeout",
            "freshness",
            "history",
            "serviceAccountName",
            "queue",
            "driver",
            "executors");

    /** A continuous run must restart to apply an edit of any other field, so only these stay out of its hash. */
    private static final Set<String> NO_RESTART_FIELDS =
            Set.of("suspend", "freshness", "history", "notify", "allowActions");

    public sealed interface ValidationResult {}

    /** @param specHash a hash of what the spec computes */
    public record Accepted(PipelineSpec spec, String specHash) implements ValidationResult {}

    public record Rejected(String message) implements ValidationResult {}

    private record Entry(long generation, ValidationResult validation) {}

    private final LruCache<Entry> known = new LruCache<>();
    private final PipelineDefaults defaults;
    private final OperatorAccount operator;

    public Specs(PipelineDefaults defaults, OperatorAccount operator) {
        this.defaults = defaults;
        this.operator = operator;
    }

    public ValidationResult of(Pipeline pipeline) {
        Meta meta = pipeline.meta();
        return known.get(meta.uid())
                .filter(entry -> entry.generation() == meta.generation())
                .orElseGet(() -> known.put(meta.uid(), new Entry(meta.generation(), validate(pipeline))))
                .validation();
    }

    private ValidationResult validate(Pipeline pipeline) {
        if (pipeline.meta().namespace().equals(operator.namespace())
                && pipeline.spec().path("serviceAccountName").asText().equals(operator.name())) {
            return new Rejected("spec.serviceAccountName: is the operator's own account; remove it, or name another");
        }
        ValidationResult own = validate(pipeline.spec());
        if (!(own instanceof Accepted accepted) || defaults.spec().isEmpty()) {
            return own;
        }
        // The hash leaves the defaults out, so that a change of the chart starts no run.
        ValidationResult merged = validate(defaults.appliedTo(pipeline.spec()));
        return merged instanceof Rejected rejected
                ? new Rejected("With the chart's pipelineDefaults, " + rejected.message())
                : new Accepted(((Accepted) merged).spec(), accepted.specHash());
    }

    public static ValidationResult validate(JsonNode json) {
        SpecReader.Result<PipelineSpec> result = SpecReader.pipeline(json);
        if (result instanceof SpecReader.Invalid<PipelineSpec> invalid) {
            return new Rejected(describe(invalid.problems()));
        }
        PipelineSpec spec = ((SpecReader.Valid<PipelineSpec>) result).spec();
        List<ValidationError> problems = LakeVolume.problems(spec, Map.of());
        return problems.isEmpty() ? new Accepted(spec, specHash(spec)) : new Rejected(describe(problems));
    }

    public static String describe(List<ValidationError> problems) {
        String shown = problems.stream()
                .limit(MAX_PROBLEMS_SHOWN)
                .map(ValidationError::toString)
                .collect(Collectors.joining(". "));
        int more = problems.size() - MAX_PROBLEMS_SHOWN;
        return MessageTruncation.clip(shown, MAX_MESSAGE)
                + (more > 0 ? " (`medallion validate` lists " + more + " more)" : "");
    }

    private static String specHash(PipelineSpec spec) {
        ObjectNode computed = ApiJson.MAPPER.valueToTree(spec);
        return ResourceNames.hash(computed.remove(spec.runsContinuously() ? NO_RESTART_FIELDS : OPERATIONAL_FIELDS)
                .toString());
    }
}
