package dev.medallion.operator.pod;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.PipelineSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the chart gives every pipeline's pods.
 *
 * @param fsGroup null where the platform assigns one, as OpenShift does
 * @param disruptionBudget whether a triggered run's driver gets one
 */
public record PodDefaults(
        String image,
        String pythonImage,
        String serviceAccount,
        List<String> imagePullSecrets,
        @Nullable Long fsGroup,
        boolean disruptionBudget) {
    String imageFor(PipelineSpec spec) {
        return requireNonNullElse(spec.image(), spec.usesPython() ? pythonImage : image);
    }
}
