package dev.medallion.operator.pod;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.Executors;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Attempt;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.unit.Memory;
import dev.medallion.operator.resource.Labels;
import dev.medallion.operator.resource.LakeVolume;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraintBuilder;
import java.util.List;

/** Executor pods. The driver creates them, from a template that the operator renders. */
public final class ExecutorPod {
    private static final String NODE = "kubernetes.io/hostname";

    private ExecutorPod() {}

    static Pod template(Run run, RunRequest request, PodDefaults defaults) {
        PipelineSpec spec = request.spec();
        Executors executors = spec.executors();
        Pod base = BasePod.of(
                run, spec, new BasePod.Role(Pods.EXECUTOR, executors.podTemplate(), executors.disk()), defaults);
        // From another node they would write a table's files where the driver, which commits them, has none.
        if (LakeVolume.isOnHostPath(spec, request.parameters())) {
            base = besideTheDriver(base, run);
        }
        PodSpec given = base.getSpec();
        return base.edit()
                .editSpec()
                // An executor talks only to its driver and its peers.
                .withAutomountServiceAccountToken(requireNonNullElse(given.getAutomountServiceAccountToken(), false))
                .withTopologySpreadConstraints(
                        given.getTopologySpreadConstraints().isEmpty() && given.getAffinity() == null
                                ? List.of(spreadOverNodes(run, executors))
                                : given.getTopologySpreadConstraints())
                .endSpec()
                .build();
    }

    /** A pod like those that the driver asks for, to learn why they are refused when the driver does not say. */
    public static Pod sample(Run run, RunRequest request, Attempt attempt, PodDefaults defaults) {
        Executors executors = request.spec().executors();
        Memory heap = attempt.executorMemory();
        Pod pod = BasePod.sized(
                template(run, request, defaults),
                heap.mebibytes() + DriverContract.overhead(heap, request.spec()).mebibytes(),
                executors.cores(),
                executors.cpuRequest(),
                executors.cpuLimit());
        pod.getMetadata().setName(ResourceNames.application(run.meta(), attempt.number()) + "-exec");
        return pod;
    }

    private static Pod besideTheDriver(Pod executor, Run run) {
        return executor.edit()
                .editSpec()
                .editOrNewAffinity()
                .editOrNewPodAffinity()
                .addNewRequiredDuringSchedulingIgnoredDuringExecution()
                .withTopologyKey(NODE)
                .withNewLabelSelector()
                .addToMatchLabels(Labels.RUN_UID, run.meta().uid())
                .addToMatchLabels(DriverContract.ROLE_LABEL, Pods.DRIVER)
                .endLabelSelector()
                .endRequiredDuringSchedulingIgnoredDuringExecution()
                .endPodAffinity()
                .endAffinity()
                .endSpec()
                .build();
    }

    // Karpenter takes a preference as binding, and under a skew of 1 would buy a node for each executor.
    private static TopologySpreadConstraint spreadOverNodes(Run run, Executors executors) {
        return new TopologySpreadConstraintBuilder()
                .withTopologyKey(NODE)
                .withMaxSkew(Math.max(1, executors.max()))
                .withWhenUnsatisfiable("ScheduleAnyway")
                .withNewLabelSelector()
                .addToMatchLabels(Labels.RUN_UID, run.meta().uid())
                .addToMatchLabels(DriverContract.ROLE_LABEL, Pods.EXECUTOR)
                .endLabelSelector()
                .build();
    }
}
