package dev.medallion.engine.convergence;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One table of a drawn pipeline. Any choices go together, since those that would make it a record of its runs give way.
 *
 * @param input 0 reads bronze, 1 the files, and a greater number one of the tables before it
 */
record DrawnTable(int input, List<DrawnStep> steps, Rule rule, Mode mode, Layout layout, Export export) {
    private static final String SAME_COLUMNS = "{select: [id, key, seq, value, deletes, label, attrs]}";
    private static final String BY_SEQUENCE = "keys: [key], sequenceBy: [seq], deleteWhen: deletes";

    enum Rule {
        NONE(""),
        CHECK("{name: r, check: 'try_cast(value AS double) < 3'}"),
        DROP("{name: r, check: seq > 1, onViolation: drop}"),
        WARN("{name: r, check: seq > 1, onViolation: warn}"),
        REFERENCES("{name: r, references: {table: bronze.keys, columns: [label], to: [wanted]}}"),
        UNIQUE("{name: r, unique: [key, seq], onViolation: quarantine}"),
        ASSERT("{name: r, assert: 'count(*) >= 0 AND current_timestamp() IS NOT NULL'}");

        final String yaml;

        Rule(String yaml) {
            this.yaml = yaml;
        }
    }

    enum Mode {
        NONE(""),
        MERGE("mode: merge, " + BY_SEQUENCE),
        MERGE_ON_TEXT("mode: merge, keys: [label, value], sequenceBy: [seq]"),
        SCD2("mode: scd2, " + BY_SEQUENCE),
        APPEND("mode: append"),
        REPLACE_PARTITIONS("mode: replacePartitions");

        final String yaml;

        Mode(String yaml) {
            this.yaml = yaml;
        }
    }

    enum Layout {
        PLAIN(""),
        BY_TEXT("partitionBy: [label]"),
        BY_KEY("partitionBy: [key]"),
        CLUSTERED("clusterBy: [seq]"),
        MAINTAINED("maintain: {retain: 0s}");

        final String yaml;

        Layout(String yaml) {
            this.yaml = yaml;
        }
    }

    enum Export {
        NONE,
        OVERWRITE,
        APPEND
    }

    /** The table without the choices that cannot equal a rebuild, or that the validator refuses. */
    DrawnTable fitted(boolean inputOnlyGrows) {
        boolean accumulates = mode == Mode.APPEND || mode == Mode.REPLACE_PARTITIONS;
        if (accumulates && !inputOnlyGrows) {
            return new DrawnTable(input, steps, rule, Mode.NONE, layout, export).fitted(false);
        }
        boolean dropsRule = (accumulates && needsOtherRows()) || (mode == Mode.SCD2 && rule == Rule.UNIQUE);
        // A source's replacePartitions takes each batch for whole partitions.
        int from = mode == Mode.REPLACE_PARTITIONS && readsFiles() ? 0 : input;
        var table = new DrawnTable(
                from,
                steps.stream().filter(step -> step.rowByRow || !accumulates).toList(),
                dropsRule ? Rule.CHECK : rule,
                mode,
                mode == Mode.REPLACE_PARTITIONS && layout != Layout.BY_KEY ? Layout.BY_TEXT : layout,
                export);
        return export == Export.APPEND && !(inputOnlyGrows && table.keepsEveryRow())
                ? new DrawnTable(from, table.steps, table.rule, mode, table.layout, Export.OVERWRITE)
                : table;
    }

    boolean readsFiles() {
        return input == 1;
    }

    /** Whether it only grows if its input does. */
    boolean keepsEveryRow() {
        return (mode == Mode.NONE || mode == Mode.APPEND)
                && !needsOtherRows()
                && steps.stream().allMatch(step -> step.rowByRow);
    }

    /** Whether earlier rows stay as they were made. */
    boolean keepsEarlierRows() {
        return readsFiles() || mode == Mode.APPEND || mode == Mode.REPLACE_PARTITIONS;
    }

    boolean recordsRuns() {
        return mode == Mode.APPEND || mode == Mode.REPLACE_PARTITIONS;
    }

    private boolean needsOtherRows() {
        return rule == Rule.UNIQUE || rule == Rule.REFERENCES;
    }

    /** @param edits each adds a filter */
    String yaml(String name, String from, int edits) {
        String allSteps = Stream.concat(
                        steps.stream().map(step -> step.yaml),
                        IntStream.range(0, edits).mapToObj(edit -> "{filter: id % 5 <> " + edit + "}"))
                .map(step -> ", " + step + ", " + SAME_COLUMNS)
                .collect(Collectors.joining());
        String write = Stream.of(mode.yaml, layout.yaml)
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(", "));
        String exports = export == Export.NONE
                ? ""
                : "{format: json, path: '${out}/%s', mode: %s}"
                        .formatted(name, export.name().toLowerCase(Locale.ROOT));
        return "  - {name: %s, %s, steps: [%s], expect: [%s], write: {%s}, export: [%s]}%n"
                .formatted(name, from, SAME_COLUMNS + allSteps, rule.yaml, write, exports);
    }
}
