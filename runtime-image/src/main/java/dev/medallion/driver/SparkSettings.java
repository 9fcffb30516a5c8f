package dev.medallion.driver;

import dev.medallion.api.pipeline.Executors;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.DriverContract.Variable;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.unit.Memory;
import dev.medallion.engine.base.secret.Secrets;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.SparkConf;

/** Spark's settings for one attempt. The validator keeps {@code sparkConf} away from those that are set here. */
final class SparkSettings {
    /** Names to an executor, which has no spec, the variables that its log must not show. */
    static final String SECRET_VARIABLES = Variable.PREFIX + "HIDDEN_VARIABLES";

    private static final String KUBERNETES = "spark.kubernetes.";

    private SparkSettings() {}

    static SparkConf of(RunRequest request, PodEnvironment pod) {
        PipelineSpec spec = request.spec();
        SparkConf conf = new SparkConf();
        spec.sparkConf().forEach(conf::set);
        conf.setAppName(pod.get(Variable.NAMESPACE) + "/" + request.name())
                // A run's name can be used again, and Spark refuses an event log that exists.
                .set("spark.app.id", pod.get(Variable.APPLICATION) + "-" + StringUtils.left(request.uid(), 8))
                .set("spark.authenticate", "true")
                .set("spark.driver.host", pod.host())
                // Fixed, so that a service mesh or a network policy can name them.
                .setIfMissing("spark.driver.port", "7078")
                .setIfMissing("spark.blockManager.port", "7079")
                .setIfMissing("spark.ui.killEnabled", "false")
                .setIfMissing("spark.sql.shuffle.partitions", Long.toString(2 * cores(spec)));
        prometheus(conf);
        if (spec.executors().max() == 0) {
            return conf.setMaster("local[" + spec.driver().cores() + ",2]");
        }
        conf.setExecutorEnv(SECRET_VARIABLES, String.join(",", Secrets.variables(spec)));
        onKubernetes(conf, pod);
        executorPods(conf, spec.executors(), pod);
        if (spec.usesPython() && !conf.contains("spark.executor.memoryOverheadFactor")) {
            conf.setIfMissing(
                    "spark.executor.memoryOverhead",
                    DriverContract.overhead(Memory.parse(pod.get(Variable.EXECUTOR_MEMORY)), spec)
                                    .mebibytes() + "m");
        }
        dynamicAllocation(conf, spec.executors());
        decommissioning(conf);
        return conf;
    }

    // Without a fixed namespace, each metric's name would hold the application's id.
    private static void prometheus(SparkConf conf) {
        String sink = "spark.metrics.conf.driver.sink.prometheusServlet.";
        conf.setIfMissing("spark.metrics.namespace", "spark")
                .setIfMissing(sink + "class", "org.apache.spark.metrics.sink.PrometheusServlet")
                .setIfMissing(sink + "path", "/metrics/prometheus");
    }

    // An executor that is told to stop first hands its shuffle files and cached rows to the others.
    private static void decommissioning(SparkConf conf) {
        conf.setIfMissing("spark.decommission.enabled", "true")
                .setIfMissing("spark.storage.decommission.enabled", conf.get("spark.decommission.enabled"))
                // Spark's 30 seconds are a pod's whole grace period, so the last tasks' output would be left behind.
                .setIfMissing("spark.storage.decommission.replicationReattemptInterval", "2s");
        // The kubelet's own signal needs no hook, which would be reported as failed when the container ends under it.
        if (!conf.contains(ExecutorFeatureStep.DECOMMISSION_SCRIPT)) {
            conf.setIfMissing("spark.executor.decommission.signal", "TERM");
        }
    }

    private static long cores(PipelineSpec spec) {
        return spec.executors().max() == 0
                ? spec.driver().cores()
                : (long) spec.executors().max() * spec.executors().cores();
    }

    private static void onKubernetes(SparkConf conf, PodEnvironment pod) {
        conf.setMaster("k8s://" + pod.apiServer())
                .set(KUBERNETES + "namespace", pod.get(Variable.NAMESPACE))
                // Makes the driver's pod the owner of its executors.
                .set(KUBERNETES + "driver.pod.name", pod.get(Variable.POD_NAME))
                // With these off, a driver needs rights to pods and nothing else.
                .set(KUBERNETES + "executor.disableConfigMap", "true")
                .setIfMissing(KUBERNETES + "driver.service.deleteOnTermination", "false")
                .setIfMissing(KUBERNETES + "driver.ownPersistentVolumeClaim", "false")
                .setIfMissing(KUBERNETES + "driver.reusePersistentVolumeClaim", "false");
    }

    private static void executorPods(SparkConf conf, Executors executors, PodEnvironment pod) {
        conf.set("spark.executor.cores", Integer.toString(executors.cores()))
                .set("spark.executor.memory", pod.get(Variable.EXECUTOR_MEMORY))
                .set(KUBERNETES + "container.image", pod.get(Variable.IMAGE))
                .set(KUBERNETES + "executor.podNamePrefix", pod.get(Variable.APPLICATION))
                .set(
                        KUBERNETES + "executor.podTemplateFile",
                        DriverContract.PLAN_FOLDER + "/" + DriverContract.EXECUTOR_POD_FILE)
                .set(KUBERNETES + "executor.podTemplateContainerName", DriverContract.CONTAINER)
                .set(KUBERNETES + "executor.pod.featureSteps", ExecutorFeatureStep.class.getName())
                .set(KUBERNETES + "executor.label." + DriverContract.ATTEMPT_LABEL, pod.get(Variable.ATTEMPT))
                .setIfMissing(KUBERNETES + "executor.checkAllContainers", "false")
                // Spark would count them for life, so that every stream ends in time.
                .setIfMissing("spark.executor.failuresValidityInterval", "30m");
        Optional.ofNullable(executors.cpuRequest())
                .ifPresent(cpu -> conf.set(KUBERNETES + "executor.request.cores", cpu.toString()));
        Optional.ofNullable(executors.cpuLimit())
                .ifPresent(cpu -> conf.set(KUBERNETES + "executor.limit.cores", cpu.toString()));
        // Spark would overwrite these parts of the template with its own defaults.
        Optional<PodSpec> template =
                Optional.ofNullable(executors.podTemplate()).map(PodTemplateSpec::getSpec);
        template.map(PodSpec::getTerminationGracePeriodSeconds)
                .ifPresent(seconds ->
                        conf.setIfMissing(KUBERNETES + "executor.terminationGracePeriodSeconds", seconds + "s"));
        conf.set(
                KUBERNETES + "container.image.pullPolicy",
                template.stream()
                        .flatMap(given -> given.getContainers().stream())
                        .filter(container -> DriverContract.CONTAINER.equals(container.getName()))
                        .flatMap(container -> Stream.ofNullable(container.getImagePullPolicy()))
                        .findFirst()
                        .orElseGet(() -> defaultPullPolicy(pod.get(Variable.IMAGE))));
    }

    // Kubernetes' own rule, which the driver's pod follows.
    private static String defaultPullPolicy(String image) {
        String name = image.substring(image.lastIndexOf('/') + 1);
        return name.endsWith(":latest") || !name.contains(":") ? "Always" : "IfNotPresent";
    }

    // Spark itself never releases an executor that holds data; IdleExecutors does.
    private static void dynamicAllocation(SparkConf conf, Executors executors) {
        conf.set("spark.dynamicAllocation.enabled", "true")
                .set("spark.dynamicAllocation.shuffleTracking.enabled", "true")
                .set("spark.dynamicAllocation.minExecutors", Integer.toString(executors.min()))
                .set("spark.dynamicAllocation.maxExecutors", Integer.toString(executors.max()))
                .set(
                        "spark.dynamicAllocation.executorIdleTimeout",
                        executors.idleTimeout().duration().toSeconds() + "s");
    }
}
