package dev.medallion.engine.run.history;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.TableState;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One attempt of a run, as the lake remembers it.
 *
 * @param end null while it goes on, and for good if it was killed
 * @param action what it did in place of building tables
 * @param versions each table as the run left it; empty if it did not get that far, or found nothing changed
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record RunRecord(
        int format,
        String name,
        Instant start,
        @Nullable Instant end,
        @Nullable Instant runTime,
        @Nullable String action,
        RunReport report,
        Map<String, TableVersion> versions) {
    public static RunRecord started(RunRequest request, Instant start) {
        return new RunRecord(
                TableState.FORMAT,
                request.name(),
                start,
                null,
                request.runTime(),
                request.action() == null ? null : request.action().summary(),
                new RunReport(List.of(), null),
                Map.of());
    }

    public RunRecord ended(RunReport outcome, Map<String, TableVersion> left) {
        return new RunRecord(format, name, start, Instant.now(), runTime, action, outcome, left);
    }

    /** Succeeded, Failed, or Unfinished. */
    public String phase() {
        return end == null ? "Unfinished" : report.failure() == null ? "Succeeded" : "Failed";
    }

    public Duration duration() {
        return Duration.between(start, requireNonNullElse(end, start));
    }

    public long total(ToLongFunction<TableStatus> count) {
        return report.tables().stream().mapToLong(count).sum();
    }

    /** Whether it found nothing to do. */
    public boolean wasIdle() {
        return end != null
                && report.failure() == null
                && action == null
                && report.tables().stream().allMatch(table -> table.state() == TableStatus.State.SKIPPED);
    }

    /** The version that it left of the table with this id, whatever its name was then. */
    public Optional<TableVersion> versionOf(String id) {
        return versions.values().stream()
                .filter(version -> version.id().equals(id))
                .findFirst();
    }

    /** Without the messages of failures, which can quote a row. */
    public RunRecord withoutValues() {
        String removed = "the message was removed by an erasure";
        List<TableStatus> tables = report.tables().stream()
                .map(table -> table.state() == TableStatus.State.FAILED
                                || String.valueOf(table.message()).contains(" failed: ")
                        ? table.ended(
                                table.state(),
                                removed,
                                requireNonNullElse(table.duration(), "0.0s"),
                                requireNonNullElse(table.metrics(), TableMetrics.NONE))
                        : table)
                .toList();
        return new RunRecord(
                format,
                name,
                start,
                end,
                runTime,
                action,
                new RunReport(
                        tables,
                        report.failure() == null
                                ? null
                                : new Failure(report.failure().reason(), removed),
                        report.advice()),
                versions);
    }
}
