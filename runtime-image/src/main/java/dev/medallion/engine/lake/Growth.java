package dev.medallion.engine.lake;

/** What happened to a table's rows since a {@link Mark}. Compaction is not a change. */
public sealed interface Growth {
    record Unchanged() implements Growth {}

    record Appended(Scan added, boolean columnsChanged) implements Growth {}

    /** Anything else; {@code how} completes a sentence that starts with the table's name. */
    record Rewritten(String how) implements Growth {}
}
