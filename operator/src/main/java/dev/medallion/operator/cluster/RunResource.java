package dev.medallion.operator.cluster;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.RunStatus;
import dev.medallion.operator.resource.Meta;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Kind;
import io.fabric8.kubernetes.model.annotation.Version;

/** A run on the wire; see {@link PipelineResource}. */
@Group("medallion.dev")
@Version("v1alpha1")
@Kind(Run.KIND)
public final class RunResource extends CustomResource<JsonNode, JsonNode> implements Namespaced {
    private static final long serialVersionUID = 1;

    public Run read() {
        return new Run(
                Meta.of(getMetadata()),
                requireNonNullElse(spec, MissingNode.getInstance()),
                status == null ? Run.UNSEEN : ApiJson.MAPPER.convertValue(status, RunStatus.class));
    }

    public boolean finished() {
        return status != null && status.has("completionTime");
    }

    public String pipeline() {
        return spec == null ? "" : spec.path("pipeline").asText();
    }
}
