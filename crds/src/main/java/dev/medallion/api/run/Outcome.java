package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A driver's last word, in its termination message.
 *
 * @param tables given only by a driver that could not publish its progress
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Outcome(Reason reason, String message, List<TableStatus> tables) {
    /** The kubelet keeps 4,096 bytes of a message, and fewer in a pod of over three containers. */
    private static final int MAX_BYTES_WITH_TABLES = 4000;

    private static final int MAX_MESSAGE = 700;

    public static Outcome of(Reason reason, String message) {
        return new Outcome(reason, Lines.clip(message, MAX_MESSAGE), List.of());
    }

    /** Empty for anything that is not an outcome. */
    public static Optional<Outcome> parse(@Nullable String json) {
        return Reports.parse(json, Outcome.class)
                .filter(outcome -> outcome.reason() != null && outcome.message() != null)
                .map(outcome -> of(outcome.reason(), outcome.message()).withTables(Reports.sound(outcome.tables())));
    }

    /** Adds the tables if they fit. */
    public Outcome withTables(List<TableStatus> all) {
        Outcome full = new Outcome(reason, message, all);
        return Reports.bytes(full) <= MAX_BYTES_WITH_TABLES ? full : this;
    }
}
