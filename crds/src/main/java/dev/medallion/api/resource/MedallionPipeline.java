package dev.medallion.api.resource;

import dev.medallion.api.pipeline.PipelineSpec;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** The resource from which the pipeline CRD is generated. */
@Group("medallion.dev")
@Version("v1alpha1")
@ShortNames("mp")
public final class MedallionPipeline extends CustomResource<PipelineSpec, PipelineStatus> implements Namespaced {
    private static final long serialVersionUID = 1;
}
