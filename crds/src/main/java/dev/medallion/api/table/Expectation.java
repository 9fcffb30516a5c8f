package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.unit.Percentage;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rule with exactly one test. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value =
                "[has(self.check), has(self.unique), has(self.references), has(self.assert), has(self.notNull), has(self.acceptedValues)].exists_one(x, x)",
        message = "give exactly one of check, notNull, acceptedValues, unique, references and assert")
public record Expectation(
        @JsonPropertyDescription("Names the rule in status and in the quarantine's _violations.") @Required
        String name,

        @JsonPropertyDescription("An expression that must be true for each row. Null is a violation.") @Nullable
        String check,

        @JsonPropertyDescription("Columns that must all have a value.") @Nullable
        List<String> notNull,

        @JsonPropertyDescription("A column and the values that it may have. Null passes.") @Nullable
        AcceptedValues acceptedValues,

        @JsonPropertyDescription(
                "Columns that no two rows of the table may share. A row with a null in them collides with none.")
        @Nullable
        List<String> unique,

        @JsonPropertyDescription("Columns that, where none is null, must exist in another table.") @Nullable
        References references,

        @JsonPropertyDescription(
                "An aggregate expression that must be true of the table as it would be published, such as count(*) > 0.")
        @JsonProperty("assert")
        @Nullable
        String assertion,

        @JsonPropertyDescription(
                "quarantine (the default, but for unique and assert), drop, warn, or fail (their default).")
        @Nullable
        Action onViolation,

        @JsonPropertyDescription(
                "Fails the table when a larger share of the rows checked in a run violates the rule, such as 5%.")
        @Pattern(Percentage.PATTERN)
        @Nullable
        Percentage tolerance) {
    public enum Action {
        @JsonProperty("quarantine")
        QUARANTINE,
        @JsonProperty("drop")
        DROP,
        @JsonProperty("warn")
        WARN,
        @JsonProperty("fail")
        FAIL
    }

    /** What happens to a violation, with the default for this kind of test filled in. */
    public Action action() {
        if (onViolation != null) {
            return onViolation;
        }
        return testsEachRow() ? Action.QUARANTINE : Action.FAIL;
    }

    /** Whether a row meets or breaks the rule by itself, whatever other rows the table has. */
    public boolean testsEachRow() {
        return unique == null && assertion == null;
    }

    /** Whether a violating row is kept out of the table. */
    public boolean rejectsRows() {
        return action() == Action.QUARANTINE || action() == Action.DROP;
    }
}
