package dev.medallion.cli.progress;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Condition;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunStatus;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.cli.terminal.TextTable;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The closing summary of a run. */
public record RunSummary(RunReport report, Instant start, Instant end) {
    public String text() {
        if (report.tables().stream().allMatch(table -> table.state() == TableStatus.State.PENDING)) {
            return "";
        }
        return grid(report.tables()) + closing();
    }

    public static String grid(List<TableStatus> tables) {
        List<List<String>> rows = tables.stream()
                .map(table -> List.of(
                        table.name(),
                        label(table.state()),
                        TableStatus.VIEW.equals(table.message())
                                ? "View"
                                : table.strategy() == null ? "" : label(table.strategy()),
                        number(table.rowsRead()),
                        number(table.rowsWritten()),
                        number(table.rowsQuarantined()),
                        number(table.rowsDropped()),
                        Objects.toString(table.duration(), ""),
                        new TreeMap<>(table.violations())
                                .entrySet().stream()
                                        .map(rule -> rule.getKey() + "=" + rule.getValue())
                                        .collect(Collectors.joining(" "))))
                .toList();
        return TextTable.render(
                List.of(
                        "TABLE",
                        "STATE",
                        "STRATEGY",
                        "READ",
                        "WRITTEN",
                        "QUARANTINED",
                        "DROPPED",
                        "TIME",
                        "VIOLATIONS"),
                column -> column >= 3 && column <= 7,
                rows);
    }

    private String closing() {
        long read = total(TableStatus::rowsRead);
        return "%n%s in %s: %,d %s read, %,d written, %,d quarantined.%n"
                        .formatted(
                                label(phase()),
                                duration(),
                                read,
                                read == 1 ? "row" : "rows",
                                total(TableStatus::rowsWritten),
                                total(TableStatus::rowsQuarantined))
                + report.advice().stream()
                        .map(line -> "advice: " + line + System.lineSeparator())
                        .collect(Collectors.joining());
    }

    public String json() {
        Failure failure = report.failure();
        Reason reason = failure == null ? Reason.SUCCEEDED : failure.reason();
        String message = failure == null ? "Every table is up to date" : failure.message();
        Instant ended = end.truncatedTo(ChronoUnit.SECONDS);
        List<Condition> conditions = Stream.of("Complete", "Failed")
                .map(type -> new Condition(
                        type,
                        type.equals("Complete") == (failure == null) ? "True" : "False",
                        label(reason),
                        message,
                        1,
                        ended))
                .toList();
        long done = report.tables().stream()
                .filter(table -> table.state().isUpToDate())
                .count();
        var status = new RunStatus(
                null,
                phase(),
                reason,
                message,
                conditions,
                null,
                null,
                start.truncatedTo(ChronoUnit.SECONDS),
                ended,
                duration(),
                1,
                List.of(),
                null,
                null,
                done + "/" + report.tables().size(),
                total(TableStatus::rowsWritten),
                total(TableStatus::rowsQuarantined),
                report.tables(),
                report.advice(),
                null,
                null,
                null);
        return ApiJson.MAPPER.valueToTree(status).toPrettyString() + System.lineSeparator();
    }

    private Phase phase() {
        return report.failure() == null ? Phase.SUCCEEDED : Phase.FAILED;
    }

    private String duration() {
        return new TimeSpan(Duration.between(start, end)).toString();
    }

    private long total(ToLongFunction<TableStatus> count) {
        return report.tables().stream().mapToLong(count).sum();
    }

    private static String number(long count) {
        return "%,d".formatted(count);
    }

    private static String label(Enum<?> value) {
        return ApiJson.MAPPER.convertValue(value, String.class);
    }
}
