package dev.medallion.engine.write;

import dev.medallion.engine.lake.Change;
import java.util.Optional;

/**
 * What a batch changes.
 *
 * @param events what the mode has to remember beside the table in order to place late events
 */
public record Outcome(Change table, Optional<Change> events) {
    static Outcome of(Change table) {
        return new Outcome(table, Optional.empty());
    }
}
