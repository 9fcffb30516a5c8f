package dev.medallion.e2e.cluster;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Every pod that matched a selector while the test watched, and how many were alive together. */
public final class PodHistory implements ResourceEventHandler<Pod>, AutoCloseable {
    private final Map<String, Pod> seen = new HashMap<>();
    private final Set<String> alive = new HashSet<>();
    private final SharedIndexInformer<Pod> informer;
    private int peak;

    public PodHistory(Namespace namespace, String selector) {
        informer = Cluster.CLIENT
                .pods()
                .inNamespace(namespace.name())
                .withLabelSelector(selector)
                .inform(this);
    }

    @Override
    public synchronized void onAdd(Pod pod) {
        String uid = pod.getMetadata().getUid();
        seen.put(uid, pod);
        // A pod's phase follows its container's end only once the sandbox is torn down.
        boolean exited = pod.getStatus().getContainerStatuses().stream()
                .anyMatch(container -> container.getState().getTerminated() != null);
        if (exited || Set.of("Succeeded", "Failed").contains(pod.getStatus().getPhase())) {
            alive.remove(uid);
        } else {
            alive.add(uid);
        }
        peak = Math.max(peak, alive.size());
    }

    @Override
    public void onUpdate(Pod before, Pod pod) {
        onAdd(pod);
    }

    @Override
    public synchronized void onDelete(Pod pod, boolean unknownState) {
        alive.remove(pod.getMetadata().getUid());
    }

    public synchronized List<Pod> pods() {
        return List.copyOf(seen.values());
    }

    public synchronized int mostAliveAtOnce() {
        return peak;
    }

    @Override
    public void close() {
        informer.close();
    }
}
