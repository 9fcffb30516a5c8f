package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A change of the lake that a run makes in place of building tables. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RunAction(
        @JsonPropertyDescription("forget, erase, restore or drop. The pipeline's allowActions must list it.") @Required
        Type type,

        @JsonPropertyDescription("forget, erase and drop: the table, as <layer>.<name>.") @Nullable
        String table,

        @JsonPropertyDescription("forget: a glob of files, from the source's path.") @Nullable
        String file,

        @JsonPropertyDescription("erase: an expression that is true for the rows to erase.") @Nullable
        String where,

        @JsonPropertyDescription("erase: the column by which those rows are found downstream, and kept out.") @Nullable
        String key,

        @JsonPropertyDescription("restore: the run to go back to.") @Nullable
        String to,

        @JsonPropertyDescription("Only say, in the run's advice, what would change.") @Default("false")
        boolean dryRun) {
    public enum Type {
        @JsonProperty("forget")
        FORGET,
        @JsonProperty("erase")
        ERASE,
        @JsonProperty("restore")
        RESTORE,
        @JsonProperty("drop")
        DROP;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** For the history. It leaves the expression out, which may name a person. */
    public String summary() {
        return Stream.of(type.toString(), table, file, key == null ? null : "by " + key, to == null ? null : "to " + to)
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
    }
}
