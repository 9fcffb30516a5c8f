package dev.medallion.operator.cluster;

/** A decision rested on a resource that has changed since. The cure is to look again. */
public final class Outdated extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Outdated(String name) {
        super(name + " has changed", null, false, false);
    }
}
