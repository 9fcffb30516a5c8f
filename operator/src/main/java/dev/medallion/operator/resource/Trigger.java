package dev.medallion.operator.resource;

import java.util.Locale;

/** Why the operator created a run. */
public enum Trigger {
    SCHEDULE,
    CHANGE,
    AFTER;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean marks(Run run) {
        return label().equals(run.meta().labels().get(Labels.TRIGGER));
    }
}
