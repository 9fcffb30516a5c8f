package dev.medallion.cli;

import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.RunListener;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Prints a line whenever a table starts or ends. */
final class LiveProgress implements RunListener {
    private final PrintWriter err;
    private final Map<String, TableStatus.State> shown = new HashMap<>();

    LiveProgress(PrintWriter err) {
        this.err = err;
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
            if (shown.put(table.name(), table.state()) != table.state() && table.state() != TableStatus.State.PENDING) {
                String count = ("%" + String.valueOf(tables.size()).length() + "d/%d").formatted(ended, tables.size());
                err.println("[" + count + "] " + table.name()
                        + " ".repeat(width - table.name().length()) + "  " + describe(table));
            }
        }
    }

    @Override
    public void notice(String message) {
        err.println("note: " + message);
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
            case PENDING, RUNNING -> "running";
        };
    }
}
