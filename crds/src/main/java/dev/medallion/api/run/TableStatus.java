package dev.medallion.api.run;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.unit.TimeSpan;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a run did to one table. Counts are exact. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record TableStatus(
        @JsonPropertyDescription("The table, as <layer>.<name>.")
        String name,

        @JsonPropertyDescription("Pending, Running, Succeeded, Skipped, Failed or Blocked.")
        State state,

        @JsonPropertyDescription("Full, Incremental or Unchanged.") @Nullable
        Strategy strategy,

        @JsonPropertyDescription("Rows taken from the input.")
        long rowsRead,

        @JsonPropertyDescription("Rows that came through steps and checks.")
        long rowsPassed,

        @JsonPropertyDescription(
                "Rows that the table gained or had replaced. Under merge and scd2 this differs from rowsPassed.")
        long rowsWritten,

        @JsonPropertyDescription(
                "Rows that the table lost, replaced ones among them. A rebuild removes all earlier rows.")
        long rowsRemoved,

        @JsonPropertyDescription("Rows sent to quarantine.") long rowsQuarantined,

        @JsonPropertyDescription("Rows that a rule dropped.")
        long rowsDropped,

        @JsonPropertyDescription("Violations by rule.") Map<String, Long> violations,

        @JsonPropertyDescription("How long the table took.") @Nullable
        String duration,

        @JsonPropertyDescription("Why this strategy was chosen, or what went wrong.") @Nullable
        String message,

        @JsonPropertyDescription("What Spark did for the table.") @Nullable
        TableMetrics metrics) {

    public static final String VIEW = "it is a view, which is not stored";

    public enum State {
        @JsonProperty("Pending")
        PENDING,
        @JsonProperty("Running")
        RUNNING,
        @JsonProperty("Succeeded")
        SUCCEEDED,
        @JsonProperty("Skipped")
        SKIPPED,
        @JsonProperty("Failed")
        FAILED,
        @JsonProperty("Blocked")
        BLOCKED;

        public boolean isUpToDate() {
            return this == SUCCEEDED || this == SKIPPED;
        }
    }

    public enum Strategy {
        @JsonProperty("Full")
        FULL,
        @JsonProperty("Incremental")
        INCREMENTAL,
        @JsonProperty("Unchanged")
        UNCHANGED
    }

    public TableStatus {
        violations = violations == null ? Map.of() : violations;
    }

    /** A status without metrics, which are known only once the table has ended. */
    public TableStatus(
            String name,
            State state,
            @Nullable Strategy strategy,
            long rowsRead,
            long rowsPassed,
            long rowsWritten,
            long rowsRemoved,
            long rowsQuarantined,
            long rowsDropped,
            Map<String, Long> violations,
            @Nullable String duration,
            @Nullable String message) {
        this(
                name,
                state,
                strategy,
                rowsRead,
                rowsPassed,
                rowsWritten,
                rowsRemoved,
                rowsQuarantined,
                rowsDropped,
                violations,
                duration,
                message,
                null);
    }

    /** A table that has not moved any row. */
    public static TableStatus of(String name, State state, @Nullable String message) {
        return new TableStatus(name, state, null, 0, 0, 0, 0, 0, 0, Map.of(), null, message);
    }

    /** A table whose rows needed no work. */
    public static TableStatus unchanged(String name, State state, String why) {
        return new TableStatus(name, state, Strategy.UNCHANGED, 0, 0, 0, 0, 0, 0, Map.of(), null, why);
    }

    /** A table that its expectations kept from being published. */
    public static TableStatus rejected(String name, Map<String, Long> violations) {
        return new TableStatus(name, State.FAILED, null, 0, 0, 0, 0, 0, 0, violations, null, null);
    }

    /** These counts, with how the table ended. */
    public TableStatus ended(State end, @Nullable String why, String took, TableMetrics measured) {
        return new TableStatus(
                name,
                end,
                strategy,
                rowsRead,
                rowsPassed,
                rowsWritten,
                rowsRemoved,
                rowsQuarantined,
                rowsDropped,
                violations,
                took,
                why,
                measured);
    }

    /** Its duration as a number. */
    public double seconds() {
        String took = requireNonNullElse(duration, "0.0s");
        return took.contains(".")
                ? Double.parseDouble(took.replace("s", ""))
                : TimeSpan.parse(took).duration().toSeconds();
    }
}
