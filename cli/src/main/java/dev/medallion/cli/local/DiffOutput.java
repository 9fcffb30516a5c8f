package dev.medallion.cli.local;

import dev.medallion.api.unit.Plural;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.engine.refresh.diff.TableDiff;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ways to print the differences of two lakes. */
enum DiffOutput {
    TABLE {
        @Override
        String section(String headline, List<String> lines, List<List<String>> samples) {
            return headline + "\n"
                    + lines.stream()
                            .map(line -> "  " + TextTable.printable(line) + "\n")
                            .collect(Collectors.joining())
                    + TextTable.lines(samples).indent(4);
        }
    },
    MARKDOWN {
        @Override
        String section(String headline, List<String> lines, List<List<String>> samples) {
            var text = new StringBuilder("#### " + escaped(headline) + "\n\n");
            lines.forEach(line -> text.append("- ").append(escaped(line)).append('\n'));
            for (int i = 0; i < samples.size(); i++) {
                String row = samples.get(i).stream()
                        .map(DiffOutput::escaped)
                        .collect(Collectors.joining(" | ", "| ", " |\n"));
                text.append(
                        i == 0 ? "\n" + row + "|" + "---|".repeat(samples.get(0).size()) + "\n" : row);
            }
            return text + "\n";
        }
    };

    abstract String section(String headline, List<String> lines, List<List<String>> samples);

    String text(List<TableDiff> tables) {
        String counts = tables.stream()
                .collect(Collectors.groupingBy(TableDiff::state, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .map(count -> word(count.getKey()) + " " + count.getValue())
                .collect(Collectors.joining(", ", "Tables: ", ".\n"));
        return tables.stream()
                        .filter(table ->
                                table.state() != TableDiff.State.DEFERRED && table.state() != TableDiff.State.EQUAL)
                        .map(table -> section(
                                table.table() + ": " + word(table.state()),
                                lines(table),
                                table.rows().map(DiffOutput::samples).orElse(List.of())))
                        .collect(Collectors.joining())
                + counts;
    }

    private static String word(TableDiff.State state) {
        return state.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static List<String> lines(TableDiff table) {
        var lines = new ArrayList<>(table.columns());
        if (table.state() == TableDiff.State.NOT_BUILT) {
            lines.add("this lake does not have it by today's definition; run the pipeline first");
        }
        if (table.state() == TableDiff.State.REMOVED) {
            lines.add("the pipeline no longer stores it");
        }
        table.rows().ifPresent(rows -> {
            lines.add("rows: %,d before, %,d after; %,d added, %,d removed"
                            .formatted(rows.before(), rows.after(), rows.added(), rows.removed())
                    + (rows.keys().isEmpty()
                            ? ""
                            : ", %,d changed (by %s)".formatted(rows.changed(), String.join(", ", rows.keys()))));
            rows.changedValues()
                    .forEach((column, count) -> lines.add(column + " differs in " + Plural.of(count, "row")));
        });
        return lines;
    }

    private static List<List<String>> samples(TableDiff.Rows rows) {
        return rows.samples().isEmpty()
                ? List.of()
                : Stream.concat(
                                Stream.of(marked("", rows.header())),
                                rows.samples().stream().map(row -> marked(row.isAdded() ? "+" : "-", row.values())))
                        .toList();
    }

    private static List<String> marked(String mark, List<String> cells) {
        return Stream.concat(Stream.of(mark), cells.stream()).toList();
    }

    // A value must not become a link, a mention, a tag or the end of its cell.
    private static String escaped(String text) {
        return TextTable.printable(text)
                .replaceAll("[\\\\`*\\[\\]<>|~&$]|(?<!\\p{Alnum})_|_(?!\\p{Alnum})", "\\\\$0")
                .replaceAll("[@#]|:(?=//)|(?<=www)\\.", "$0&#8203;");
    }
}
