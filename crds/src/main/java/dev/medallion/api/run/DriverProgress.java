package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a driver tells the operator while it runs.
 *
 * @param awaitingExecutorsSince set while there is work and no executor to do it
 * @param executorRefusal why the API server refuses the executor pods that Spark asks for
 * @param executorsOutOfMemory how many executors have lately died that way
 * @param executorsOutOfDisk how many have lately been evicted for passing their own disk limit
 * @param lastBatch like {@code lag}, set only in a continuous run
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record DriverProgress(
        List<TableStatus> tables,
        @Nullable Instant awaitingExecutorsSince,
        @Nullable ApiError executorRefusal,
        int executorsOutOfMemory,
        int executorsOutOfDisk,
        List<String> advice,
        @Nullable LastBatch lastBatch,
        @Nullable Lag lag) {
    public static final DriverProgress NONE = new DriverProgress(List.of(), null, null, 0, 0, List.of(), null, null);

    /** A pod's annotations may take 256 KiB together. */
    private static final int MAX_BYTES = 200_000;

    /** Many tables get this much each in a run's status, which is then compressed in the annotation. */
    private static final int BYTES_PER_TABLE = 400;

    private static final int MAX_MESSAGE = 700;
    private static final int MAX_ADVICE = 20;

    /** A report that cannot be read is no report: the driver runs users' code, and may write anything. */
    public static DriverProgress parse(@Nullable String json) {
        return Reports.parse(
                        Reports.decompressed(json, BYTES_PER_TABLE * PipelineSpec.MAX_TABLES), DriverProgress.class)
                .map(progress ->
                        progress.withTables(Reports.sound(progress.tables())).bounded())
                .orElse(NONE);
    }

    /** This report within the size limit. Messages are shortened first, then rules left out; counts stay. */
    public DriverProgress bounded() {
        for (int length = MAX_MESSAGE; length > 10; length /= 2) {
            DriverProgress shorter = trimmed(length, true);
            if (Reports.bytes(shorter) <= Math.max(MAX_BYTES, BYTES_PER_TABLE * tables.size())
                    && shorter.encoded().length() <= MAX_BYTES) {
                return shorter;
            }
        }
        return trimmed(10, false);
    }

    /** The text that {@link #parse} reads. */
    public String annotation() {
        return bounded().encoded();
    }

    private String encoded() {
        return Reports.bytes(this) <= MAX_BYTES ? ApiJson.write(this) : Reports.compressed(ApiJson.write(this));
    }

    private DriverProgress trimmed(int messageLength, boolean keepViolations) {
        return withTables(tables.stream()
                .map(table -> new TableStatus(
                        table.name(),
                        table.state(),
                        table.strategy(),
                        table.rowsRead(),
                        table.rowsPassed(),
                        table.rowsWritten(),
                        table.rowsRemoved(),
                        table.rowsQuarantined(),
                        table.rowsDropped(),
                        keepViolations ? table.violations() : Map.of(),
                        table.duration(),
                        table.message() == null ? null : MessageTruncation.clip(table.message(), messageLength),
                        keepViolations ? table.metrics() : null))
                .toList());
    }

    private DriverProgress withTables(List<TableStatus> others) {
        List<String> lines = advice.stream()
                .filter(Objects::nonNull)
                .limit(MAX_ADVICE)
                .map(line -> MessageTruncation.clip(line, MAX_MESSAGE))
                .toList();
        ApiError refusal = Optional.ofNullable(executorRefusal)
                .filter(error -> error.reason() != null && error.message() != null)
                .map(error -> new ApiError(
                        error.code(),
                        MessageTruncation.clip(error.reason(), MAX_MESSAGE),
                        MessageTruncation.clip(error.message(), MAX_MESSAGE)))
                .orElse(null);
        return new DriverProgress(
                others,
                awaitingExecutorsSince,
                refusal,
                executorsOutOfMemory,
                executorsOutOfDisk,
                lines,
                lastBatch,
                lag);
    }
}
