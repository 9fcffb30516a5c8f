package dev.medallion.api.resource;

import dev.medallion.api.run.RunSpec;
import dev.medallion.api.run.RunStatus;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** The resource from which the run CRD is generated. */
@Group("medallion.dev")
@Version("v1alpha1")
@ShortNames("mrun")
public final class MedallionRun extends CustomResource<RunSpec, RunStatus> implements Namespaced {
    private static final long serialVersionUID = 1;
}
