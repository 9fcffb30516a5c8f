package dev.medallion.e2e.cluster;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;

/** A PersistentVolumeClaim, with a pod through which a test reaches its files. */
public record Claim(Namespace namespace, String name) {
    public static Claim create(Namespace namespace, String name) {
        if (Cluster.isDevelopment()) {
            provisionByHand(namespace, name);
        }
        namespace.apply("""
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: %1$s}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                ---
                apiVersion: v1
                kind: Pod
                metadata: {name: %1$s-files}
                spec:
                  terminationGracePeriodSeconds: 0
                  securityContext: {runAsNonRoot: true, fsGroup: 185, seccompProfile: {type: RuntimeDefault}}
                  volumes: [{name: files, persistentVolumeClaim: {claimName: %1$s}}]
                  containers:
                    - name: files
                      image: %2$s
                      command: [sleep, "3600"]
                      workingDir: /pipeline
                      volumeMounts: [{name: files, mountPath: /pipeline}]
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                """.formatted(name, Cluster.RUNTIME_IMAGE));
        namespace
                .kubectl("wait", "--for=condition=Ready", "pod/" + name + "-files", "--timeout=5m")
                .succeed();
        return new Claim(namespace, name);
    }

    /** The development cluster has no storage class. */
    public static void provisionByHand(Namespace namespace, String name) {
        String volume = namespace.name() + "-" + name;
        String folder =
                Cluster.developmentState().resolve("volumes").resolve(volume).toString();
        Command.run("mkdir", "-p", "-m", "777", folder).succeed();
        namespace.apply("""
                apiVersion: v1
                kind: PersistentVolume
                metadata: {name: %s}
                spec:
                  capacity: {storage: 1Gi}
                  accessModes: [ReadWriteOnce]
                  claimRef: {namespace: %s, name: %s}
                  hostPath: {path: "%s"}
                """.formatted(volume, namespace.name(), name, folder));
    }

    public void upload(String folder, String target) {
        namespace.kubectl("cp", folder, name + "-files:/pipeline/" + target).succeed();
    }

    public void download(String folder, Path target) {
        namespace.kubectl("cp", name + "-files:" + folder, target.toString()).succeed();
    }

    /** Waits until the pipeline's run has made a shell condition hold there. */
    public void await(String pipeline, String condition) {
        String briefly = "until %s; do ((SECONDS < 5)) || exit 0; sleep 0.1; done >/dev/null 2>&1; echo holds"
                .formatted(condition);
        eventually()
                .atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofMillis(1))
                .until(() -> {
                    namespace
                            .runs(pipeline)
                            .forEach(run -> assertThat(run.finished())
                                    .as(run.text("/status/message"))
                                    .isFalse());
                    return shell(briefly).equals("holds");
                });
    }

    /** Runs a script in the claim's root folder. */
    public String shell(String script) {
        return namespace
                .kubectl("exec", name + "-files", "--", "bash", "-c", script)
                .succeed();
    }
}
