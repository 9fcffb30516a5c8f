package dev.medallion.engine.build;

import dev.medallion.engine.lake.Scan;

/** The cheapest way to bring a table up to date, and the reason for it. */
sealed interface Work {
    String reason();

    record Skip(String reason) implements Work {}

    /** Compute the definition on the whole input, in place of all that the table holds. */
    record Rebuild(String reason) implements Work {}

    /** Compute the definition on the whole input, and hand the result to the write mode. */
    record Rerun(String reason) implements Work {}

    /** Compute the definition on one input's new rows only. */
    record Increment(String reason, String input, Scan rows) implements Work {}
}
