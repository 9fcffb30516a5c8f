package dev.medallion.api.run;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.unit.Memory;
import java.util.regex.Pattern;

/** The names on which the operator and the pods that it makes agree. */
public final class DriverContract {
    /** The container that runs Spark, in driver and executor pods. */
    public static final String CONTAINER = "spark";

    public static final String LABEL_PREFIX = "medallion.dev/";
    public static final String ATTEMPT_LABEL = LABEL_PREFIX + "attempt";
    public static final String ROLE_LABEL = "spark-role";
    public static final String QUEUE_LABEL = "kueue.x-k8s.io/queue-name";

    /** The first release whose runtime image can read every plan of this one. */
    public static final String RUNTIME_VERSION = "0.2.0";

    /** Holds a {@link DriverProgress}. The driver writes it on its own pod. */
    public static final String PROGRESS_ANNOTATION = LABEL_PREFIX + "progress";

    /** Holds an {@link AttemptResult}. */
    public static final String TERMINATION_FILE = "/dev/termination-log";

    /** Where the pipeline's relative paths start. */
    public static final String BASE_FOLDER = "/pipeline";

    public static final int UI_PORT = 4040;

    public static final String SCRATCH_FOLDER = "/tmp";
    /** Spark spills to the volumes whose names start with this. */
    public static final String LOCAL_DIR_PREFIX = "spark-local-dir-";

    /** A Kubernetes event or pod status that has this tells of a pod beyond its own limit of local storage. */
    public static final Pattern DISK_LIMIT_MESSAGE = Pattern.compile(
            "ephemeral local storage usage exceeds|exceeded its local ephemeral storage limit|Usage of EmptyDir volume");

    public static final String VOLUME_PREFIX = "medallion-";

    /** Where the driver finds the three files below. */
    public static final String PLAN_FOLDER = "/etc/medallion";

    public static final String REQUEST_FILE = "request.json";
    public static final String EXECUTOR_POD_FILE = "executor-pod.json";
    public static final String JAVA_OPTIONS_FILE = "driver.args";

    public static final String DRIVER_JAVA_OPTIONS = "spark.driver.extraJavaOptions";
    public static final String DRIVER_MEMORY_OVERHEAD = "spark.driver.memoryOverhead";

    /** What the operator tells a driver through its environment. */
    public enum Variable {
        NAMESPACE,
        POD_NAME,
        POD_IP,
        IMAGE,
        ATTEMPT,
        APPLICATION,
        PLAN_HASH,
        DRIVER_MEMORY,
        EXECUTOR_MEMORY;

        public static final String PREFIX = "MEDALLION_";

        public String key() {
            return PREFIX + name();
        }
    }

    private DriverContract() {}

    /** What a pod needs beyond its heap: Spark's own shares, and for Python at least what pandas takes to load. */
    public static Memory overhead(Memory heap, PipelineSpec spec) {
        return new Memory(
                spec.usesPython() ? Math.max(heap.mebibytes() * 4 / 10, 1024) : Math.max(heap.mebibytes() / 10, 384));
    }
}
