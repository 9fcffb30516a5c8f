package dev.medallion.cli.init;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.manifest.YamlWriter;
import dev.medallion.cli.terminal.TextTable;
import dev.medallion.engine.run.profile.ColumnProfile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes the YAML by hand, since no library writes comments. */
final class PipelineText {

    /** The folder of a project's tables. */
    static final String TABLES = "tables";

    private final StringBuilder text = new StringBuilder();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final boolean asProject;
    private final List<InferredTable> tables;
    private final Map<String, Set<String>> parents = new HashMap<>();

    private PipelineText(List<InferredTable> tables, boolean asProject) {
        this.asProject = asProject;
        this.tables = tables;
    }

    /**
     * The text of each file, by its path from the pipeline's folder.
     *
     * @param leftOut lines about data that could not be read
     * @param asProject whether each table gets a file of its own
     */
    static Map<String, String> of(
            String name, String lake, List<InferredTable> tables, List<String> leftOut, boolean asProject) {
        var yaml = new PipelineText(tables, asProject);
        yaml.text.append("""
                # Written by `medallion init`. Types, keys and checks are guesses from the first %,d rows of each source.
                # Next: `medallion plan` on this file shows what would be built, and `medallion run` builds it.
                apiVersion: medallion.dev/v1alpha1
                kind: MedallionPipeline
                metadata:
                  name: %s
                spec:
                  lake:
                    path: %s
                """.formatted(ColumnProfile.SAMPLE_ROWS, scalar(name), scalar(lake)));
        yaml.parameters();
        yaml.line(2, "# On a cluster, to run every hour:\n  # schedule: {cron: \"0 * * * *\"}\n");
        leftOut.forEach(line -> yaml.line(2, "# Left out: " + TextTable.printable(line)));
        yaml.layers();
        yaml.files.put("pipeline.yaml", yaml.text.toString());
        return yaml.files;
    }

    private void layers() {
        heading("bronze", "The data as it arrived. Each file is read once, so a run takes up only new ones.");
        tables.forEach(table -> table("bronze", table, bronze(table.data())));
        List<InferredTable> typed =
                tables.stream().filter(table -> !table.columns().isEmpty()).toList();
        if (!typed.isEmpty()) {
            heading(
                    "silver",
                    "Typed and checked. A value that does not convert sends its row to quarantine.silver_<name>.\n"
                            + "  # The checks only warn; once you trust one, remove its onViolation to enforce it.");
            typed.forEach(table -> table("silver", table, silver(table)));
            String query = "SELECT count(*) AS row_count FROM silver."
                    + typed.get(0).data().table();
            line(
                    2,
                    asProject
                            ? "# Add tables for reports, such as " + TABLES + "/gold/totals.sql with: " + query
                            : "# Tables for reports, such as:\n  # gold:\n  #   - name: totals\n  #     sql: " + query);
        }
        if (asProject) {
            line(2, "include: [" + TABLES + "]");
        }
    }

    private void heading(String layer, String comment) {
        line(2, asProject ? "# " + TABLES + "/" + layer + ": " + comment : "# " + comment + "\n  " + layer + ":");
    }

    private void table(String layer, InferredTable table, String fields) {
        String name = table.data().table();

        if (asProject) {
            files.put(TABLES + "/" + layer + "/" + name + ".yaml", fields);
        } else {
            line(4, "- name: " + scalar(name) + "\n" + fields.indent(6));
        }
    }

    // A path that looks like a placeholder stays as it is only as a parameter's value.
    private void parameters() {
        List<DataSet> odd = tables.stream()
                .map(InferredTable::data)
                .filter(PipelineText::needsParameter)
                .toList();
        if (!odd.isEmpty()) {
            line(2, "parameters:");
            odd.forEach(data -> line(4, data.table() + "_path: " + scalar(data.path())));
        }
    }

    private static boolean needsParameter(DataSet data) {
        return data.path().contains("${");
    }

    private static String bronze(DataSet data) {
        String options = data.options().entrySet().stream()
                .map(option -> option.getKey() + ": " + scalar(option.getValue()))
                .collect(Collectors.joining(", ", ", options: {", "}"));
        return "source: {format: " + data.format() + ", path: "
                + scalar(needsParameter(data) ? "${" + data.table() + "_path}" : data.path())
                + (data.options().isEmpty() ? "" : options) + "}\n";
    }

    private String silver(InferredTable table) {
        var lines = new ArrayList<>(List.of("from: bronze." + table.data().table(), "columns:"));
        table.columns().forEach(column -> lines.add("  - " + column(column)));
        List<String> checks = checks(table);
        if (!checks.isEmpty()) {
            lines.add("expect:");
            checks.forEach(check -> lines.add("  - {" + check + ", onViolation: warn}"));
        }
        table.key().ifPresent(key -> {
            lines.add(
                    key.isUnique()
                            ? "# If later files bring changed rows, this keeps the latest of each:"
                            : "# " + TextTable.printable(key.describeRepeats())
                                    + ". Joins and sums count each. This keeps the latest:");
            lines.add("# write: {mode: merge, keys: " + list(key.names())
                    + table.sequence()
                            .map(column -> ", sequenceBy: [" + column.name() + "]")
                            .orElse("") + "}");
        });
        return String.join("\n", lines) + "\n";
    }

    private static String column(InferredTable.Named column) {
        ColumnProfile profile = column.profile();
        return "{name: " + scalar(column.name())
                + (profile.type() == null ? "" : ", type: " + scalar(profile.type()))
                + (profile.format() == null ? "" : ", format: " + scalar(profile.format()))
                + (profile.name().equals(column.name()) ? "" : ", from: " + scalar(profile.name()))
                + "}"
                + (profile.doubt() == null ? "" : "  # " + TextTable.printable(profile.doubt()));
    }

    private List<String> checks(InferredTable table) {
        var checks = new ArrayList<String>();
        table.key().ifPresent(key -> {
            key.names().forEach(name -> checks.add("name: has_" + name + ", check: " + name + " IS NOT NULL"));
            checks.add("name: unique_" + String.join("_", key.names()) + ", unique: " + list(key.names()));
        });
        for (InferredTable.Reference reference : table.references(tables)) {
            String parent = reference.parent().data().table();
            if (!reaches(parent, table.data().table())) {
                parents.computeIfAbsent(table.data().table(), any -> new HashSet<>())
                        .add(parent);
                checks.add("name: known_%1$s, references: {table: silver.%2$s, columns: [%1$s], to: [%3$s]}"
                        .formatted(
                                reference.column().name(),
                                parent,
                                scalar(reference
                                        .parent()
                                        .keyColumn()
                                        .orElseThrow()
                                        .name())));
            }
        }
        table.columns().stream()
                .filter(column -> column.name().matches("(.*_)?(amount|price|quantity|total|cost)")
                        && String.valueOf(column.profile().type()).matches("bigint|double|decimal.*"))
                .filter(column -> column.profile().filledShare() == 1
                        && column.profile().values().stream().noneMatch(value -> value.startsWith("-")))
                .forEach(column -> checks.add("name: %1$s_not_negative, check: %1$s >= 0".formatted(column.name())));
        return checks;
    }

    // Tables cannot read each other in a circle.
    private boolean reaches(String table, String other) {
        return table.equals(other)
                || parents.getOrDefault(table, Set.of()).stream().anyMatch(parent -> reaches(parent, other));
    }

    private void line(int indent, String content) {
        text.append(" ".repeat(indent)).append(content).append('\n');
    }

    private static String list(List<String> values) {
        return values.stream().map(PipelineText::scalar).collect(Collectors.joining(", ", "[", "]"));
    }

    /** JSON's quoting is YAML's too. */
    private static String scalar(String value) {
        return YamlWriter.isPlain(value)
                ? value
                : Pattern.compile("[\\x7f-\\xa0\\u2028\\u2029\\ufeff]")
                        .matcher(ApiJson.write(value))
                        .replaceAll(
                                odd -> "\\\\u%04x".formatted((int) odd.group().charAt(0)));
    }
}
