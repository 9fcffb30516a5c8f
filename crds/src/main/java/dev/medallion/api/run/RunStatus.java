package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is known of a run. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RunStatus(
        @JsonPropertyDescription("Queued, Starting, Running, Retrying, Succeeded, Failed or Cancelled.") @Nullable
        Phase phase,

        @JsonPropertyDescription("Why the run failed, from a closed list.") @Nullable
        Reason reason,

        @JsonPropertyDescription("What happened and what to do, in one line.") @Nullable
        String message,

        @JsonPropertyDescription("Each table of the run.") @Nullable
        List<TableStatus> tables) {}
