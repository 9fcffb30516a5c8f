package dev.medallion.operator.resource;

import dev.medallion.api.run.Condition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Collects a status's conditions. One whose status is as before keeps its transition time. */
public final class Conditions {
    private final List<Condition> conditions = new ArrayList<>();
    private final List<Condition> before;
    private final long generation;
    private final Instant now;

    public Conditions(List<Condition> before, long generation, Instant now) {
        this.before = before;
        this.generation = generation;
        this.now = now;
    }

    public void set(String type, boolean holds, String reason, String message) {
        add(type, holds ? "True" : "False", reason, message);
    }

    public void setUnknown(String type, String reason, String message) {
        add(type, "Unknown", reason, message);
    }

    public List<Condition> toList() {
        return List.copyOf(conditions);
    }

    private void add(String type, String status, String reason, String message) {
        Instant since = before.stream()
                .filter(old -> old.type().equals(type) && old.status().equals(status))
                .map(Condition::lastTransitionTime)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(now);
        conditions.add(new Condition(type, status, reason, message, generation, since));
    }
}
