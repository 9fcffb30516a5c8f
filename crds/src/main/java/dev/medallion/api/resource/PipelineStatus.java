package dev.medallion.api.resource;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.pipeline.Notify;
import dev.medallion.api.run.Condition;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import io.fabric8.generator.annotation.Default;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator knows of a pipeline. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record PipelineStatus(
        @JsonPropertyDescription("The generation of the spec that this status describes.") @Default("-1")
        long observedGeneration,

        @JsonPropertyDescription(
                "Ready, Stalled, Running, Succeeded, Fresh when freshness is set, and Degraded for a continuous pipeline.")
        List<Condition> conditions,

        @JsonPropertyDescription("Invalid, Running, Suspended, Queued, Idle, or how the last run ended.") @Nullable
        String state,

        @JsonPropertyDescription("The name of the latest run that started.") @Nullable
        String lastRun,

        @JsonPropertyDescription("When a run last succeeded, or a continuous one was last seen to be up to date.")
        @Nullable
        Instant lastSuccessTime,

        @JsonPropertyDescription("The next scheduled time.") @Nullable
        Instant nextRunTime,

        @JsonPropertyDescription("The one run that may have pods.") @Nullable
        ActiveRun activeRun,

        @JsonPropertyDescription("The last run that started and finished, which may since have been pruned.") @Nullable
        FinishedRun lastFinished,

        @JsonPropertyDescription("What has been acted on, so that nothing starts a run twice.") @Nullable
        Ledger ledger,

        @JsonPropertyDescription("How many runs have changed a table. The pipelines that come after this one go by it.")
        @Nullable
        Long changes,

        @JsonPropertyDescription("What the channels have been told, and what they are yet to be told.") @Nullable
        Notifications notifications) {

    public static final PipelineStatus UNSEEN =
            new PipelineStatus(-1, List.of(), null, null, null, null, null, null, null, null, null);

    public record ActiveRun(
            @JsonPropertyDescription("The run's name.") String name,
            @JsonPropertyDescription("The run's uid.") String uid) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record FinishedRun(
            @JsonPropertyDescription("The run's name.") String name,

            @JsonPropertyDescription("Succeeded, Failed or Cancelled.")
            Phase phase,

            @JsonPropertyDescription("How it ended.") Reason reason,

            @JsonPropertyDescription("What happened and what to do, in one line.")
            String message,

            @JsonPropertyDescription("A hash of what it computed.") @Nullable
            String definition,

            @JsonPropertyDescription("Rows written, over all tables.")
            long rowsWritten,

            @JsonPropertyDescription("Rows quarantined, over all tables.")
            long rowsQuarantined,

            @JsonPropertyDescription("Set if a continuous pipeline stays down because of how this run ended.") @Nullable
            Boolean halts) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Ledger(
            @JsonPropertyDescription("A hash of what the spec computes.")
            String definition,

            @JsonPropertyDescription("The cron expression and zone in force.") @Nullable
            String schedule,

            @JsonPropertyDescription("Every scheduled time up to this one has been given a run, or skipped.")
            Instant scheduledUntil,

            @JsonPropertyDescription(
                    "The last definition for which a run was created. Absent once a run may have executed another.")
            @Nullable
            String requestedDefinition,

            @JsonPropertyDescription("The generation and labels for which a run was last created or started.") @Nullable
            String triedRevision,

            @JsonPropertyDescription("The last run that the operator created, until it finishes.") @Nullable
            String createdRun,

            @JsonPropertyDescription("For each pipeline in after, the changes for which a run was created.")
            @JsonInclude(JsonInclude.Include.NON_EMPTY)
            List<Followed> followed) {
        public Ledger following(List<Followed> changes) {
            return new Ledger(
                    definition, schedule, scheduledUntil, requestedDefinition, triedRevision, createdRun, changes);
        }

        public Ledger advancedTo(Instant slot) {
            return new Ledger(definition, schedule, slot, requestedDefinition, triedRevision, createdRun, followed);
        }

        public Ledger requested(String run, String revision) {
            return new Ledger(definition, schedule, scheduledUntil, definition, revision, run, followed);
        }

        public Ledger tried(String revision) {
            return new Ledger(
                    definition, schedule, scheduledUntil, requestedDefinition, revision, createdRun, followed);
        }
    }

    public record Followed(
            @JsonPropertyDescription("The pipeline's name.") String name,
            @JsonPropertyDescription("Its uid.") String uid,
            @JsonPropertyDescription("Its status.changes.") long changes) {}

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    public record Notifications(
            @JsonPropertyDescription("Whether a failure was told, and no recovery since.")
            boolean failing,

            @JsonPropertyDescription("Whether staleness was told, and no recovery since.")
            boolean stale,

            @JsonPropertyDescription("The messages that no receiver has accepted yet, oldest first.")
            List<Notification> pending) {}

    public record Notification(
            @JsonPropertyDescription("The same each time that this message is sent.")
            String id,

            @JsonPropertyDescription("The channel's name.") String channel,

            @JsonPropertyDescription("Failed, Recovered, Stale or Succeeded.")
            Notify.When event,

            @JsonPropertyDescription("The run that it is about; empty if none.")
            String run,

            @JsonPropertyDescription("The run's or the condition's reason.")
            String reason,

            @JsonPropertyDescription("What happened and what to do, in one line.")
            String message,

            @JsonPropertyDescription("When it happened.") Instant time) {}
}
