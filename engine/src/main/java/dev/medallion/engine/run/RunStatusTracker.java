package dev.medallion.engine.run;

import com.google.common.base.Throwables;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.engine.refresh.RefreshResult;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The state of each table of a run, told to the listener as it changes. No secret leaves through it. */
final class RunStatusTracker {
    private static final Logger LOG = LoggerFactory.getLogger(RunStatusTracker.class);

    private final Map<TableName, TableStatus> tables = new LinkedHashMap<>();
    private final Map<TableName, Failure> failures = new HashMap<>();
    private final Map<TableName, Instant> changedAt = new HashMap<>();
    private final RunListener listener;
    private final UnaryOperator<String> redact;
    private long backlog;

    RunStatusTracker(List<TableNode> selected, RunListener listener, UnaryOperator<String> redact) {
        this.listener = listener;
        this.redact = redact;
        select(selected);
    }

    /** Makes these the tables of the run. */
    synchronized void select(List<TableNode> selected) {
        tables.clear();
        selected.forEach(table ->
                tables.put(table.name(), TableStatus.of(table.name().toString(), TableStatus.State.PENDING, null)));
        listener.progress(List.copyOf(tables.values()));
    }

    synchronized void set(TableName table, TableStatus status) {
        tables.put(table, status);
        changedAt.put(table, Instant.now());
        listener.progress(List.copyOf(tables.values()));
    }

    /** Gives a message to each table that has been running for at least this long. */
    synchronized void describeRunning(Duration atLeast, Function<TableName, String> message) {
        Instant before = Instant.now().minus(atLeast);
        List<TableName> slow = changedAt.entrySet().stream()
                .filter(change ->
                        change.getValue().isBefore(before) && state(change.getKey()) == TableStatus.State.RUNNING)
                .map(Map.Entry::getKey)
                .toList();
        slow.forEach(table ->
                tables.put(table, TableStatus.of(table.toString(), TableStatus.State.RUNNING, message.apply(table))));
        if (!slow.isEmpty()) {
            listener.progress(List.copyOf(tables.values()));
        }
    }

    synchronized void maintaining(TableName table) {
        listener.maintaining(table);
    }

    /** Marks a table as failed, keeping the counts of what it had published. */
    synchronized void fail(TableName table, TableStatus soFar, Failure failure, Duration took, TableMetrics metrics) {
        String message = redact.apply(failure.message());
        failures.put(table, new Failure(failure.reason(), table + ": " + message));
        set(table, soFar.ended(TableStatus.State.FAILED, message, format(took), metrics));
    }

    synchronized void finish(TableName table, RefreshResult result, Duration took, TableMetrics metrics) {
        TableStatus status = result.status();
        backlog += result.backlog();
        set(
                table,
                status.ended(
                        status.state(),
                        status.message() == null ? null : redact.apply(status.message()),
                        format(took),
                        metrics));
    }

    /** How many records the sources left for later batches. */
    synchronized long backlog() {
        return backlog;
    }

    /** Puts a failure's stack trace in the log, where the user's one line has no room for it. */
    void log(String what, Throwable thrown) {
        LOG.error("{} failed: {}", what, redact.apply(Throwables.getStackTraceAsString(thrown)));
    }

    synchronized void warn(String message) {
        listener.warn(redact.apply(message));
    }

    synchronized TableStatus.State state(TableName table) {
        TableStatus status = tables.get(table);
        return status == null ? TableStatus.State.PENDING : status.state();
    }

    /** The names of the tables that were written. */
    synchronized Set<String> changed() {
        return tables.values().stream()
                .filter(table -> table.state() == TableStatus.State.SUCCEEDED)
                .map(TableStatus::name)
                .collect(Collectors.toSet());
    }

    synchronized boolean replacedSomeRows(TableName table) {
        return tables.values().stream()
                .anyMatch(status -> status.name().equals(table.toString())
                        && status.strategy() == TableStatus.Strategy.INCREMENTAL
                        && status.rowsRemoved() > 0);
    }

    boolean isUpToDate(TableName table) {
        return state(table).isUpToDate();
    }

    /** The report of a run that could not go on at all. */
    synchronized RunReport report(Failure failure) {
        return new RunReport(
                List.copyOf(tables.values()), new Failure(failure.reason(), redact.apply(failure.message())));
    }

    synchronized RunReport report() {
        return tables.keySet().stream()
                .map(failures::get)
                .filter(Objects::nonNull)
                .findFirst()
                .map(first -> failures.size() == 1
                        ? first
                        : new Failure(first.reason(), first.message() + " (" + failures.size() + " tables failed)"))
                .map(this::report)
                .orElseGet(() -> new RunReport(List.copyOf(tables.values()), null));
    }

    static String format(Duration took) {
        return took.toMinutes() > 0
                ? new TimeSpan(took).toString()
                : "%d.%ds".formatted(took.toSeconds(), took.toMillis() % 1000 / 100);
    }
}
