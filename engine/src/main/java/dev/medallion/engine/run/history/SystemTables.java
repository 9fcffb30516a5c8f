package dev.medallion.engine.run.history;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.file.IngestedFiles;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.TableState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** The history as tables that {@code query} reads. */
public record SystemTables(RunContext run) {
    public static final String PREFIX = "system.";
    private static final List<String> NAMES =
            List.of("system.runs", "system.table_runs", "system.violations", "system.files");

    public Dataset<Row> table(String name) {
        return switch (name) {
            case "system.runs" -> runs();
            case "system.table_runs" -> tableRuns();
            case "system.violations" ->
                frame(
                        "run_id string, start_time timestamp, table_name string, rule string, violations bigint",
                        records()
                                .flatMap(each -> each.report().tables().stream()
                                        .flatMap(table -> table.violations().entrySet().stream()
                                                .map(rule -> RowFactory.create(
                                                        each.name(),
                                                        each.start(),
                                                        table.name(),
                                                        rule.getKey(),
                                                        rule.getValue())))));
            case "system.files" ->
                frame(
                        "table_name string, path string, bytes bigint, modification_time timestamp, run_id string, forgotten boolean",
                        run.graph().stored().stream()
                                .filter(table -> table.spec().source() != null)
                                .flatMap(this::files));
            default -> throw TableFailure.definition("unknown table '" + name + "'; " + DidYouMean.hint(name, NAMES));
        };
    }

    private Stream<RunRecord> records() {
        return new RunHistory(run.lake()).newestFirst();
    }

    private Dataset<Row> runs() {
        return frame(
                "run_id string, start_time timestamp, end_time timestamp, run_time timestamp, seconds double, phase string, action string, reason string, message string, rows_read bigint, rows_written bigint, rows_quarantined bigint",
                records().map(each -> {
                    Optional<Failure> failure =
                            Optional.ofNullable(each.report().failure());
                    return RowFactory.create(
                            each.name(),
                            each.start(),
                            each.end(),
                            each.runTime(),
                            each.end() == null ? null : each.duration().toMillis() / 1000.0,
                            each.phase(),
                            each.action(),
                            failure.map(why -> why.reason().label()).orElse(null),
                            failure.map(Failure::message).orElse(null),
                            each.total(TableStatus::rowsRead),
                            each.total(TableStatus::rowsWritten),
                            each.total(TableStatus::rowsQuarantined));
                }));
    }

    private Dataset<Row> tableRuns() {
        return frame(
                "run_id string, start_time timestamp, table_name string, state string, strategy string, message string, version bigint, seconds double, rows_read bigint, rows_passed bigint, rows_written bigint, rows_removed bigint, rows_quarantined bigint, rows_dropped bigint, input_bytes bigint, shuffle_bytes bigint, spill_bytes bigint, stages bigint, tasks bigint",
                records()
                        .flatMap(each -> each.report().tables().stream().map(table -> {
                            TableMetrics used = requireNonNullElse(table.metrics(), TableMetrics.NONE);
                            return RowFactory.create(
                                    each.name(),
                                    each.start(),
                                    table.name(),
                                    ApiJson.MAPPER.convertValue(table.state(), String.class),
                                    ApiJson.MAPPER.convertValue(table.strategy(), String.class),
                                    table.message(),
                                    Optional.ofNullable(each.versions().get(table.name()))
                                            .map(TableVersion::version)
                                            .orElse(null),
                                    table.seconds(),
                                    table.rowsRead(),
                                    table.rowsPassed(),
                                    table.rowsWritten(),
                                    table.rowsRemoved(),
                                    table.rowsQuarantined(),
                                    table.rowsDropped(),
                                    used.inputBytes(),
                                    used.shuffleBytes(),
                                    used.spillBytes(),
                                    used.stages(),
                                    used.tasks());
                        })));
    }

    private Stream<Row> files(TableNode table) {
        Lake lake = run.lakeOf(table.name());
        return TableState.of(lake.open(lake.table(table.name())))
                .map(state -> new IngestedFiles(lake, table.name(), state))
                .stream()
                .flatMap(files -> Stream.of(false, true)
                        .flatMap(forgotten -> (forgotten ? files.forgotten() : files.ingested())
                                .stream()
                                        .map(file -> RowFactory.create(
                                                table.name().toString(),
                                                file.name(),
                                                file.length(),
                                                Instant.ofEpochMilli(file.modified()),
                                                file.run(),
                                                forgotten))));
    }

    private Dataset<Row> frame(String columns, Stream<Row> rows) {
        return run.spark().createDataFrame(rows.toList(), StructType.fromDDL(columns));
    }
}
