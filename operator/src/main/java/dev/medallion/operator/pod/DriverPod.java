package dev.medallion.operator.pod;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.Driver;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Attempt;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.DriverContract.Variable;
import dev.medallion.api.unit.Memory;
import dev.medallion.operator.resource.Labels;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.List;
import java.util.Map;

/** The pod of one attempt. Users' text reaches it through the snapshot's files, which Kubernetes does not expand. */
public final class DriverPod {
    private static final String PLAN_VOLUME = DriverContract.VOLUME_PREFIX + "plan";
    private static final long CONTINUOUS_GRACE_SECONDS = 120;

    /** Ask Karpenter and the cluster autoscaler to leave the node alone until the driver has ended. */
    private static final Map<String, String> DO_NOT_DISRUPT =
            Map.of("karpenter.sh/do-not-disrupt", "true", "cluster-autoscaler.kubernetes.io/safe-to-evict", "false");

    private DriverPod() {}

    public static Pod render(Run run, PipelineSpec spec, Attempt attempt, PodDefaults defaults) {
        Driver driver = spec.driver();
        Pod base = BasePod.sized(
                LocalDirs.announce(BasePod.of(
                        run, spec, new BasePod.Role(Pods.DRIVER, driver.podTemplate(), driver.disk()), defaults)),
                attempt.driverMemory().mebibytes() + overhead(spec, attempt).mebibytes(),
                driver.cores(),
                driver.cpuRequest(),
                driver.cpuLimit());
        if (spec.runsContinuously() && base.getSpec().getTerminationGracePeriodSeconds() == null) {
            base.getSpec().setTerminationGracePeriodSeconds(CONTINUOUS_GRACE_SECONDS);
        }
        // A continuous driver never ends, and would keep its node for good.
        if (!spec.runsContinuously()) {
            DO_NOT_DISRUPT.forEach(base.getMetadata().getAnnotations()::putIfAbsent);
        }
        return base.edit()
                .editMetadata()
                .withName(attempt.podName())
                .addToLabels(DriverContract.ROLE_LABEL, Pods.DRIVER)
                .addToLabels(DriverContract.ATTEMPT_LABEL, Integer.toString(attempt.number()))
                .withOwnerReferences(run.meta().asOwner(Run.KIND))
                .withFinalizers(Labels.OUTCOME_FINALIZER)
                .endMetadata()
                .editSpec()
                .addNewVolume()
                .withName(PLAN_VOLUME)
                .withNewConfigMap()
                .withName(ResourceNames.snapshot(run.meta()))
                .endConfigMap()
                .endVolume()
                .editFirstContainer()
                .withArgs(Pods.DRIVER)
                .addAllToEnv(variables(run, attempt, defaults.imageFor(spec)))
                .addNewVolumeMount()
                .withName(PLAN_VOLUME)
                .withMountPath(DriverContract.PLAN_FOLDER)
                .withReadOnly(true)
                .endVolumeMount()
                .addNewPort()
                .withName("spark-ui")
                .withContainerPort(DriverContract.UI_PORT)
                .endPort()
                .withTerminationMessagePath(DriverContract.TERMINATION_FILE)
                // Never the end of the log, which may hold secrets.
                .withTerminationMessagePolicy("File")
                .endContainer()
                .endSpec()
                .build();
    }

    private static Memory overhead(PipelineSpec spec, Attempt attempt) {
        String given = spec.sparkConf().get(DriverContract.DRIVER_MEMORY_OVERHEAD);
        return given == null ? DriverContract.overhead(attempt.driverMemory(), spec) : Memory.parse(given);
    }

    private static List<EnvVar> variables(Run run, Attempt attempt, String image) {
        return List.of(
                text(Variable.NAMESPACE, run.meta().namespace()),
                text(Variable.POD_NAME, attempt.podName()),
                text(Variable.IMAGE, image),
                text(Variable.PLAN_HASH, requireNonNullElse(run.status().planHash(), "")),
                text(Variable.ATTEMPT, Integer.toString(attempt.number())),
                text(Variable.APPLICATION, ResourceNames.application(run.meta(), attempt.number())),
                text(Variable.DRIVER_MEMORY, attempt.driverMemory().toString()),
                text(Variable.EXECUTOR_MEMORY, attempt.executorMemory().toString()),
                new EnvVarBuilder()
                        .withName(Variable.POD_IP.key())
                        .withNewValueFrom()
                        .withNewFieldRef("v1", "status.podIP")
                        .endValueFrom()
                        .build());
    }

    private static EnvVar text(Variable variable, String value) {
        return BasePod.literal(variable.key(), value);
    }
}
