package dev.medallion.cli.progress;

import dev.medallion.api.run.LastBatch;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.engine.run.RunListener;
import dev.medallion.engine.run.StreamingProgress;
import java.io.Console;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Prints a line whenever a table starts or ends, and with the progress of a slow one. */
public final class LiveProgress implements RunListener {
    private final PrintWriter err;
    private final Map<String, String> shown = new HashMap<>();

    private final Optional<Console> terminal;
    private boolean watching;

    public LiveProgress(PrintWriter err) {
        this(err, Optional.empty());
    }

    /** @param terminal where to ask before a full refresh loses rows */
    public LiveProgress(PrintWriter err, Optional<Console> terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    @Override
    public boolean acceptsLosses() {
        return terminal.map(console -> String.valueOf(console.readLine("Refresh all the same? [y/N] "))
                        .strip()
                        .matches("(?i)y|yes"))
                .orElse(true);
    }

    @Override
    public void progress(List<TableStatus> tables) {
        int width =
                tables.stream().mapToInt(table -> table.name().length()).max().orElse(1);
        long ended = tables.stream()
                .filter(table ->
                        table.state() != TableStatus.State.PENDING && table.state() != TableStatus.State.RUNNING)
                .count();
        for (TableStatus table : tables) {
            String step = table.state() == TableStatus.State.RUNNING
                    ? describe(table)
                    : table.state().name();
            if (!step.equals(shown.put(table.name(), step)) && table.state() != TableStatus.State.PENDING) {
                String count = ("%" + String.valueOf(tables.size()).length() + "d/%d").formatted(ended, tables.size());
                err.println("[" + count + "] " + table.name()
                        + " ".repeat(width - table.name().length()) + "  " + TextTable.printable(describe(table)));
            }
        }
    }

    @Override
    public void streamingProgress(StreamingProgress streamingProgress) {
        LastBatch batch = streamingProgress.lastBatch();
        if (!watching) {
            watching = true;
            err.println("Watching the sources; Ctrl-C stops");
        }
        if (batch != null && !streamingProgress.idle()) {
            err.println("batch %,d: read %,d rows in %s%s"
                    .formatted(
                            batch.number(),
                            batch.rowsRead(),
                            batch.duration(),
                            streamingProgress.backlog() == 0
                                    ? ""
                                    : ", %,d messages behind".formatted(streamingProgress.backlog())));
        }
    }

    @Override
    public void maintaining(TableName table) {
        err.println("Maintaining " + table);
    }

    @Override
    public void warn(String message) {
        err.println("note: " + TextTable.printable(message));
    }

    private static String describe(TableStatus table) {
        return switch (table.state()) {
            case SUCCEEDED ->
                "wrote %,d %s in %s (%s)"
                        .formatted(
                                table.rowsWritten(),
                                table.rowsWritten() == 1 ? "row" : "rows",
                                table.duration(),
                                table.message());
            case SKIPPED, FAILED, BLOCKED -> table.state().name().toLowerCase(Locale.ROOT) + ": " + table.message();
            case PENDING, RUNNING -> table.message() == null ? "running" : "running: " + table.message();
        };
    }
}
