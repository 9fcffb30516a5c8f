package dev.medallion.operator.pod;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.Disk;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.DriverContract;
import dev.medallion.operator.resource.Labels;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What driver and executor pods have in common, applied on top of the user's template. */
final class BasePod {
    private static final String SCRATCH_VOLUME = DriverContract.VOLUME_PREFIX + "scratch";

    /** What a spec says of the driver, or of the executors. The name is the role's in Spark's settings. */
    record Role(
            String name,
            @Nullable PodTemplateSpec template,
            @Nullable Disk disk) {}

    private BasePod() {}

    /** A new pod, with Spark's container first. */
    static Pod of(Run run, PipelineSpec spec, Role role, PodDefaults defaults) {
        PodTemplateSpec given = new PodTemplateSpecBuilder(role.template())
                .editOrNewMetadata()
                .endMetadata()
                .editOrNewSpec()
                .endSpec()
                .build();
        PodSpec pod = new PodSpecBuilder(given.getSpec())
                .withRestartPolicy("Never")
                .withServiceAccountName(requireNonNullElse(spec.serviceAccountName(), defaults.serviceAccount()))
                // Their variables could shadow Spark's own.
                .withEnableServiceLinks(false)
                .addAllToImagePullSecrets(defaults.imagePullSecrets().stream()
                        .map(LocalObjectReference::new)
                        .toList())
                .addAllToVolumes(spec.volumes())
                .addNewVolume()
                .withName(SCRATCH_VOLUME)
                .withNewEmptyDir()
                .endEmptyDir()
                .endVolume()
                .withContainers(containers(given.getSpec().getContainers(), spec, role, defaults))
                .build();
        Pod base = new PodBuilder()
                .withNewMetadata()
                .withNamespace(run.meta().namespace())
                .addToLabels(given.getMetadata().getLabels())
                .addToLabels(labels(run))
                .addToLabels(spec.queue() == null ? Map.of() : Map.of(DriverContract.QUEUE_LABEL, spec.queue()))
                .addToAnnotations(given.getMetadata().getAnnotations())
                .addToAnnotations(Labels.RUN_NAME, run.meta().name())
                .endMetadata()
                .withSpec(RestrictedSecurityContext.byDefault(pod, defaults.fsGroup()))
                .build();
        return LocalDirs.mount(base, role.disk());
    }

    /** Doubling keeps Kubernetes from expanding $(NAME). */
    static EnvVar literal(String name, String value) {
        return new EnvVar(name, value.replace("$", "$$"), null);
    }

    static Map<String, String> labels(Run run) {
        return Map.of(
                Labels.PIPELINE, ResourceNames.label(run.pipeline()),
                Labels.RUN, ResourceNames.label(run.meta().name()),
                Labels.RUN_UID, run.meta().uid());
    }

    static Pod sized(Pod pod, long mebibytes, int cores, @Nullable Quantity cpuRequest, @Nullable Quantity cpuLimit) {
        Quantity memory = new Quantity(mebibytes + "Mi");
        return pod.edit()
                .editSpec()
                .editFirstContainer()
                .editOrNewResources()
                .addToRequests("memory", memory)
                .addToLimits("memory", memory)
                .addToRequests("cpu", requireNonNullElse(cpuRequest, new Quantity(Integer.toString(cores))))
                .addToLimits(cpuLimit == null ? Map.of() : Map.of("cpu", cpuLimit))
                .endResources()
                .endContainer()
                .endSpec()
                .build();
    }

    private static List<Container> containers(
            List<Container> given, PipelineSpec spec, Role role, PodDefaults defaults) {
        Predicate<Container> runsSpark = container -> DriverContract.CONTAINER.equals(container.getName());
        Container spark = new ContainerBuilder(
                        given.stream().filter(runsSpark).findFirst().orElseGet(Container::new))
                .withName(DriverContract.CONTAINER)
                .withImage(defaults.imageFor(spec))
                .addAllToEnv(spec.env())
                // Only spark-submit would act on this setting.
                .addAllToEnv(Stream.ofNullable(spec.sparkConf().get("spark." + role.name() + ".extraLibraryPath"))
                        .map(path -> literal("LD_LIBRARY_PATH", path))
                        .toList())
                .addAllToEnvFrom(spec.envFrom())
                .addAllToVolumeMounts(spec.volumeMounts())
                .addNewVolumeMount()
                .withName(SCRATCH_VOLUME)
                .withMountPath(DriverContract.SCRATCH_FOLDER)
                .endVolumeMount()
                .build();
        return Stream.concat(Stream.of(spark), given.stream().filter(runsSpark.negate()))
                .toList();
    }
}
