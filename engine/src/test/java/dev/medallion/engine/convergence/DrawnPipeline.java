package dev.medallion.engine.convergence;

import java.util.ArrayList;
import java.util.List;

/** Tables {@code gold.t0}, {@code gold.t1} and so on, over a source of events and one of keys. */
final class DrawnPipeline {
    private static final String EVENTS = "source: {format: json, path: ../events, schema: 'attrs map<string, bigint>'}";

    private final List<DrawnTable> tables = new ArrayList<>();
    private final List<Boolean> onlyGrows = new ArrayList<>();
    private final int[] edits;

    DrawnPipeline(List<DrawnTable> drawn) {
        for (DrawnTable table : drawn) {
            int input = inputOf(table, tables.size());
            boolean inputOnlyGrows = input < 0 || onlyGrows.get(input);
            DrawnTable fitted = table.fitted(inputOnlyGrows);
            tables.add(fitted);
            onlyGrows.add(inputOnlyGrows && fitted.keepsEveryRow());
        }
        edits = new int[tables.size()];
    }

    /** The place of the table that it reads, or -1. */
    private static int inputOf(DrawnTable table, int place) {
        return table.input() < 2 || place == 0 ? -1 : Math.max(0, place + 1 - table.input());
    }

    static String name(int place) {
        return "gold.t" + place;
    }

    List<DrawnTable> tables() {
        return tables;
    }

    void edit(int place) {
        edits[place]++;
    }

    /** The table and all that read it. */
    List<Integer> withReaders(int place) {
        var found = new ArrayList<>(List.of(place));
        for (int i = place + 1; i < tables.size(); i++) {
            if (found.contains(inputOf(tables.get(i), i))) {
                found.add(i);
            }
        }
        return found;
    }

    String yaml(String exports) {
        var gold = new StringBuilder();
        for (int i = 0; i < tables.size(); i++) {
            DrawnTable table = tables.get(i);
            int input = inputOf(table, i);
            gold.append(table.yaml(
                    "t" + i,
                    table.readsFiles() ? EVENTS : "from: " + (input < 0 ? "bronze.events" : name(input)),
                    edits[i]));
        }
        var yaml = new StringBuilder(
                "parameters: {out: '" + exports + "'}\nbronze:\n  - {name: events, " + EVENTS + "}\n");
        if (gold.indexOf("bronze.keys") >= 0) {
            yaml.append("  - {name: keys, source: {format: json, path: ../keys, schema: 'wanted string'}}\n");
        }
        return DrawnStep.PYTHON_MODULE + yaml + "gold:\n" + gold;
    }
}
