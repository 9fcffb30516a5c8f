package dev.medallion.operator.resource;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Remembers the most recently used values that are costly to get and never change. */
public final class Recent<V> {
    private static final int CAPACITY = 2000;

    private final Map<String, V> values = new LinkedHashMap<>(16, 0.75f, true);

    public synchronized Optional<V> get(String key) {
        return Optional.ofNullable(values.get(key));
    }

    public synchronized void remove(String key) {
        values.remove(key);
    }

    public synchronized V put(String key, V value) {
        values.put(key, value);
        if (values.size() > CAPACITY) {
            values.remove(values.keySet().iterator().next());
        }
        return value;
    }
}
