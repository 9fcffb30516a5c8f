package dev.medallion.engine.refresh.diff;

import dev.medallion.api.table.TableName;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How a table differs from that of another lake. Added means that only this lake has it.
 *
 * @param columns a line for each column that was added, removed or retyped
 * @param rows empty if rows were not compared
 */
public record TableDiff(TableName table, State state, List<String> columns, Optional<Rows> rows) {
    public enum State {
        EQUAL,
        CHANGED,
        ADDED,
        REMOVED,
        /** It is defined as in the other lake, and this one does not have it. */
        DEFERRED,
        /** This lake lacks it, or built it from another definition. */
        NOT_BUILT
    }

    /**
     * @param keys the columns by which a removed and an added row are one changed row; empty if there are none
     * @param changedValues for each column, in how many changed rows it differs
     * @param header the names of the samples' columns
     */
    public record Rows(
            long before,
            long after,
            long added,
            long removed,
            long changed,
            List<String> keys,
            Map<String, Long> changedValues,
            List<String> header,
            List<Sample> samples) {}

    /** @param values as text, with {@code NULL} for null */
    public record Sample(boolean isAdded, List<String> values) {}

    static TableDiff of(TableName table, State state) {
        return new TableDiff(table, state, List.of(), Optional.empty());
    }
}
