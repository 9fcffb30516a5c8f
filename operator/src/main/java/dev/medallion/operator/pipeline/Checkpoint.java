package dev.medallion.operator.pipeline;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.resource.PipelineStatus;
import dev.medallion.api.resource.PipelineStatus.FinishedRun;
import dev.medallion.api.resource.PipelineStatus.Ledger;
import dev.medallion.operator.resource.Labels;
import dev.medallion.operator.resource.Pipeline;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a pipeline has done, kept in an annotation, since a restore from a backup drops the status. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
record Checkpoint(
        String identity,
        @Nullable String schedule,
        Instant scheduledUntil,
        @Nullable FinishedRun lastFinished,
        @Nullable Instant lastSuccessTime) {

    /** The checkpoint to write, if any. To spare writes, there is a new one only for each run that finishes. */
    static Optional<Checkpoint> due(Pipeline pipeline) {
        PipelineStatus status = pipeline.status();
        Ledger ledger = status.ledger();
        String identity = pipeline.meta().identity();
        if (ledger == null || (ledger.schedule() == null && status.lastFinished() == null)) {
            return Optional.empty();
        }
        boolean isCurrent = stored(pipeline)
                .filter(stored -> stored.identity.equals(identity)
                        && Objects.equals(stored.schedule, ledger.schedule())
                        && Objects.equals(stored.lastFinished, status.lastFinished()))
                .isPresent();
        return isCurrent
                ? Optional.empty()
                : Optional.of(new Checkpoint(
                        identity,
                        ledger.schedule(),
                        ledger.scheduledUntil(),
                        status.lastFinished(),
                        status.lastSuccessTime()));
    }

    /** Present from a restore until the pipeline has a ledger again. */
    static Optional<Checkpoint> restored(Pipeline pipeline) {
        return pipeline.status().ledger() != null
                ? Optional.empty()
                : stored(pipeline).filter(stored -> pipeline.meta().isRestoredFrom(stored.identity));
    }

    /** The ledger to go on from. A spec that no finished run computed counts as changed. */
    Ledger toLedger(String specHash, String revision) {
        return new Ledger(
                specHash,
                schedule,
                scheduledUntil,
                lastFinished == null ? null : lastFinished.definition(),
                revision,
                null,
                List.of());
    }

    // Whoever may edit the pipeline can write anything there.
    private static Optional<Checkpoint> stored(Pipeline pipeline) {
        try {
            return Optional.ofNullable(pipeline.meta().annotations().get(Labels.CHECKPOINT))
                    .map(json -> ApiJson.read(json, Checkpoint.class))
                    .filter(Checkpoint::isWhole);
        } catch (UncheckedIOException e) {
            return Optional.empty();
        }
    }

    private boolean isWhole() {
        return identity != null
                && scheduledUntil != null
                && scheduledUntil.isAfter(Instant.EPOCH)
                && (lastFinished == null
                        || Stream.of(
                                        lastFinished.name(),
                                        lastFinished.phase(),
                                        lastFinished.reason(),
                                        lastFinished.message())
                                .allMatch(Objects::nonNull));
    }
}
