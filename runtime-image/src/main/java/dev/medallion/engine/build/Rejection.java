package dev.medallion.engine.build;

import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.quality.Tally;
import java.util.Map;

/** A table that its expectations failed, with the violations that were counted. Its cause explains it. */
public final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Tally tally;

    Rejection(TableFailure cause, Tally tally) {
        super(cause);
        this.tally = tally;
    }

    public Map<String, Long> violations() {
        return tally.violations();
    }
}
