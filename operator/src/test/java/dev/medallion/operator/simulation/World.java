package dev.medallion.operator.simulation;

import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.Map;
import java.util.TreeMap;

/** The state of the API server at one moment. A cache is simply an earlier one. */
record World(Pipeline pipeline, Map<String, Run> runs, Map<String, Pod> pods) {
    World with(Pipeline changed) {
        return new World(changed, runs, pods);
    }

    World withRun(String name, Run run) {
        return new World(pipeline, changed(runs, name, run), pods);
    }

    World withPod(String name, Pod pod) {
        return new World(pipeline, runs, changed(pods, name, pod));
    }

    private static <V> Map<String, V> changed(Map<String, V> map, String key, V valueOrNull) {
        Map<String, V> copy = new TreeMap<>(map);
        copy.compute(key, (same, old) -> valueOrNull);
        return copy;
    }
}
