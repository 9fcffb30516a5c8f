package dev.medallion.api.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.api.table.ColumnSpec;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Export;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** Rules about one table's own fields. */
final class TableRules {
    private TableRules() {}

    static List<ValidationError> problems(TableNode node, LakeSpec lake) {
        TableSpec table = node.spec();
        var found = new ValidationErrors(node.field(), new ArrayList<>());
        found.require(
                Stream.of(table.source(), table.from(), table.sql(), table.python())
                                .filter(Objects::nonNull)
                                .count()
                        == 1,
                "give exactly one of source, from, sql and python");
        node.snippets().stream()
                .filter(snippet -> snippet.kind() != Snippet.Kind.TEMPLATE
                        || snippet.field().endsWith(".path"))
                .forEach(snippet ->
                        found.at(snippet.field()).require(!snippet.text().isBlank(), "is empty; give it a value"));
        found.at("reads")
                .require(
                        table.reads().isEmpty()
                                || table.python() != null
                                || table.steps().stream().anyMatch(step -> step.python() != null),
                        "only applies to Python, since SQL names what it reads; remove it");
        if (table.source() != null) {
            SourceRules.source(found.at("source"), table.source());
        }
        found.at("columns")
                .requireDistinct(table.columns().stream().map(ColumnSpec::name).toList());
        found.at("expect")
                .requireDistinct(table.expect().stream().map(Expectation::name).toList());
        for (int i = 0; i < table.steps().size(); i++) {
            StepRules.check(found.at("steps", i), table.steps().get(i));
        }
        for (int i = 0; i < table.expect().size(); i++) {
            expectation(found.at("expect", i), table.expect().get(i), table.write());
        }
        write(found.at("write"), table.write());
        omit(found.at("write.omit"), table.write());
        if (table.write().bucketBy() != null) {
            found.at("write.bucketBy")
                    .require(!lake.holdsDelta(), "Delta has no buckets; use clusterBy, or lake.format: iceberg");
            found.at("write.bucketBy.columns")
                    .requireDistinct(table.write().bucketBy().columns());
        }
        if (table.write().definesView()) {
            view(found, table);
        }
        if (table.watermark() != null) {
            StreamRules.watermark(found, table);
        }
        for (int i = 0; i < table.export().size(); i++) {
            SourceRules.export(found.at("export", i), table.export().get(i));
        }
        found.at("export")
                .requireDistinct(table.export().stream()
                        .map(Export::path)
                        .filter(Objects::nonNull)
                        .toList());
        return found.problems();
    }

    private static void expectation(ValidationErrors found, Expectation rule, Write write) {
        found.require(
                Stream.of(
                                        rule.check(),
                                        rule.notNull(),
                                        rule.acceptedValues(),
                                        rule.unique(),
                                        rule.references(),
                                        rule.assertion())
                                .filter(Objects::nonNull)
                                .count()
                        == 1,
                "give exactly one of check, notNull, acceptedValues, unique, references and assert");
        found.at("unique").requireEntries(rule.unique());
        found.at("notNull").requireEntries(rule.notNull());
        if (rule.acceptedValues() != null) {
            List<JsonNode> values = rule.acceptedValues().values();
            found.at("acceptedValues.values")
                    .require(
                            !values.isEmpty()
                                    && values.stream().allMatch(value -> value.isValueNode() && !value.isNull()),
                            "list texts, numbers or booleans; a null always passes, so leave it out");
        }
        if (rule.references() != null) {
            found.at("references.columns").requireEntries(rule.references().columns());
            found.at("references.to")
                    .require(
                            rule.references().targets().size()
                                    == rule.references().columns().size(),
                            "must name as many columns as columns does");
        }
        if (rule.assertion() != null) {
            found.at("onViolation")
                    .require(!rule.rejectsRows(), "an assert is about the whole table, not a row; use fail or warn");
            found.at("tolerance")
                    .require(
                            rule.tolerance() == null,
                            "an assert is true or false; remove tolerance, or put the share in the expression");
        }
        if (rule.unique() != null && write.mode() == Write.Mode.SCD2) {
            found.at("onViolation")
                    .require(!rule.rejectsRows(), "leaving versions out would break the history; use fail or warn");
        }
    }

    private static void write(ValidationErrors found, Write write) {
        boolean keyed = write.mode() == Write.Mode.MERGE || write.mode() == Write.Mode.SCD2;
        String onlyKeyed = "only applies to merge and scd2; set mode, or remove it";
        found.at("keys")
                .require(
                        write.keys().isEmpty() != keyed,
                        keyed ? "merge and scd2 need keys; list the columns that identify a row" : onlyKeyed);
        found.at("keys").requireDistinct(write.keys());
        found.at("sequenceBy").require(keyed || write.sequenceBy().isEmpty(), onlyKeyed);
        found.at("deleteWhen").require(keyed || write.deleteWhen() == null, onlyKeyed);
        found.at("deleteWhen")
                .require(
                        !write.comparesSnapshots() || write.deleteWhen() == null,
                        "needs sequenceBy; a snapshot deletes a key by leaving it out, so use a filter step");
        found.at("track")
                .require(
                        write.mode() == Write.Mode.SCD2 || write.track().isEmpty(),
                        "only applies to scd2; set mode, or remove it");
        found.at("omit").require(keyed || write.omit().isEmpty(), onlyKeyed);
        found.at("ignoreNulls")
                .require(
                        write.mode() == Write.Mode.MERGE || !write.skipsNulls(),
                        write.mode() == null
                                ? "only applies to merge; set mode, or remove it"
                                : "only applies to merge; remove it");
        found.at("partitionBy")
                .require(
                        write.mode() != Write.Mode.REPLACE_PARTITIONS
                                || !write.partitionBy().isEmpty(),
                        "replacePartitions needs partitionBy; list the columns that a run replaces by");
        found.at("clusterBy")
                .require(
                        write.partitionBy().isEmpty() || write.clusterBy().isEmpty(),
                        "a table is partitioned or clustered, not both; remove one");
        write.properties()
                .keySet()
                .forEach(key -> found.at("properties." + key)
                        .require(
                                !key.toLowerCase(Locale.ROOT).startsWith("medallion."),
                                "is the engine's own; choose another name"));
    }

    private static void omit(ValidationErrors found, Write write) {
        found.requireDistinct(write.omit());
        write.omit()
                .forEach(name -> found.require(
                        write.keys().stream().noneMatch(name::equalsIgnoreCase),
                        "'" + name + "' is a key, by which rows are found; keep it"));
        write.omit()
                .forEach(name -> found.require(
                        !write.comparesSnapshots() || write.track().stream().noneMatch(name::equalsIgnoreCase),
                        "'" + name + "' is tracked, so the next snapshot is compared with it; keep it"));
    }

    private static void view(ValidationErrors found, TableSpec table) {
        String fix = "; remove it, or store the table by removing write.mode";
        Write write = table.write();
        found.at("source").require(table.source() == null, "a view stores nothing, so it cannot ingest" + fix);
        found.at("expect").require(table.expect().isEmpty(), "a view has no rows to check" + fix);
        found.at("export").require(table.export().isEmpty(), "a view has no rows to export" + fix);
        found.at("refresh").require(table.refresh() == null, "a view is never refreshed" + fix);
        found.at("write")
                .require(
                        write.partitionsAndBuckets().isEmpty()
                                && write.clusterBy().isEmpty()
                                && write.compression() == null
                                && write.properties().isEmpty()
                                && write.maintain() == null,
                        "a view has no files; remove all but mode");
    }
}
