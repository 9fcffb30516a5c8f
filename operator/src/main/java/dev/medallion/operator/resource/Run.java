package dev.medallion.operator.resource;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.run.Attempt;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunStatus;
import dev.medallion.api.run.TableStatus;
import io.fabric8.kubernetes.api.model.OwnerReference;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A MedallionRun. */
public record Run(Meta meta, JsonNode spec, RunStatus status) {
    public static final String KIND = "MedallionRun";
    public static final RunStatus UNSEEN = new RunStatus(null, null, null, null);

    private static final Set<Reason> STUCK_REASONS = EnumSet.of(
            Reason.IMAGE_PULL_FAILED,
            Reason.CONTAINER_CONFIG_ERROR,
            Reason.VOLUME_UNAVAILABLE,
            Reason.SERVICE_ACCOUNT_MISSING,
            Reason.UNSCHEDULABLE,
            Reason.QUOTA_EXCEEDED,
            Reason.AWAITING_ADMISSION,
            Reason.SANDBOX_FAILED,
            Reason.POD_REJECTED);

    public String pipeline() {
        return spec.path("pipeline").asText();
    }

    public boolean finished() {
        return status.completionTime() != null;
    }

    public boolean isContinuous() {
        return Boolean.TRUE.equals(status.continuous());
    }

    public Optional<Attempt> lastAttempt() {
        return status.attempts().stream().reduce((earlier, later) -> later);
    }

    /** The run's logical time: {@code spec.runTime}, or else its creation time. */
    public Instant runTime() {
        return givenRunTime().orElse(meta.created());
    }

    /** Empty also for a time that cannot be read, which fails the run before it has a pod. */
    public Optional<Instant> givenRunTime() {
        try {
            return Optional.ofNullable(spec.path("runTime").textValue()).map(Instant::parse);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    public Optional<String> owningPipelineUid() {
        return meta.owners().stream()
                .filter(owner -> Pipeline.KIND.equals(owner.getKind()))
                .map(OwnerReference::getUid)
                .findFirst();
    }

    /** A user's copy of such a run has the label too, but not the name that only the operator derives. */
    public boolean isScheduled() {
        return Trigger.SCHEDULE.marks(this)
                && owningPipelineUid()
                        .filter(uid -> meta.name().equals(ResourceNames.slotRun(pipeline(), uid, runTime())))
                        .isPresent();
    }

    /** Whether it is pending for a reason that an edit of the pipeline could fix. */
    public boolean isStuck() {
        return !finished() && status.reason() != null && STUCK_REASONS.contains(status.reason());
    }

    /** Whether its attempt has begun, and waits for a queue to admit the driver. */
    public boolean awaitsAdmission() {
        return status.phase() == Phase.QUEUED && !status.attempts().isEmpty();
    }

    public boolean isCancelRequested() {
        return spec.path("cancel").asBoolean();
    }

    /** False once it has ended, or is about to because it was cancelled or deleted. */
    public boolean mayStillStart() {
        return !finished() && !isCancelRequested() && !meta.deleting();
    }

    public Optional<String> replacedBy() {
        return Optional.ofNullable(meta.annotations().get(Labels.REPLACED_BY));
    }

    /** Whether it had started before a backup, from which it was restored. It is never executed again. */
    public boolean isRestored() {
        return meta.isRestoredFrom(meta.annotations().getOrDefault(Labels.STARTED_AS, ""));
    }

    public boolean isMarkedAsStarted() {
        return isRestored() || meta.identity().equals(meta.annotations().get(Labels.STARTED_AS));
    }

    public boolean isAction() {
        return spec.hasNonNull("action");
    }

    /** Whether it has given a table other rows, also if it failed later. */
    public boolean changedATable() {
        return isAction()
                ? status.phase() == Phase.SUCCEEDED
                        && !spec.at("/action/dryRun").asBoolean()
                : requireNonNullElse(status.tables(), List.<TableStatus>of()).stream()
                        .anyMatch(table -> table.rowsWritten() > 0 || table.rowsRemoved() > 0);
    }
}
