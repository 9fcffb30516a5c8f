package dev.medallion.cli.init.dbt;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.table.TableName;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Makes tables and views of models and snapshots. */
final class DbtModels {
    private static final String EXPRESSION_KEY = "dbt_unique_key";
    private static final List<String> UNSUPPORTED_SETTINGS = List.of(
            "pre-hook",
            "post-hook",
            "grants",
            "sql_header",
            "partition_by",
            "cluster_by",
            "clustered_by",
            "indexes",
            "incremental_predicates",
            "merge_update_columns",
            "merge_exclude_columns",
            "dbt_valid_to_current");

    private final DbtManifest manifest;
    private final DbtNames names;
    private final ProjectFiles project;
    private final SqlDialect dialect;
    private final Map<String, TableName> snapshotViews = new HashMap<>();

    DbtModels(DbtManifest manifest, DbtNames names, ProjectFiles project) {
        this.manifest = manifest;
        this.names = names;
        this.project = project;
        dialect = new SqlDialect(manifest.adapter());
        manifest.of("snapshot")
                .forEach(node -> snapshotViews.put(
                        node.id(),
                        names.free(names.of(node).layer(), names.of(node).name() + "_dbt")));
    }

    /** The table that has the columns which dbt gives the node. */
    TableName relation(DbtNode node) {
        return snapshotViews.getOrDefault(node.id(), names.of(node));
    }

    void model(DbtNode model) {
        TableName table = names.of(model);
        noteSettings(model);
        if (model.text("language").equals("python")) {
            gap(model, "rewrite this Python model as SQL or as a Python table");
            return;
        }
        Optional<String> sql = model.materialized().equals("incremental")
                ? IncrementalBranch.removed(model)
                : Optional.of(model.compiledSql());
        if (sql.isEmpty()) {
            gap(
                    model,
                    "it reads its own earlier rows; import the manifest of dbt compile --full-refresh, or write its query without {{ this }}");
            return;
        }
        project.sql(table, translate(model, sql.get()));
        if (model.isView()) {
            project.fields(table).putObject("write").put("mode", "view");
        } else if (model.materialized().equals("incremental")) {
            incremental(model);
        } else if (!Set.of("table", "materialized_view", "dynamic_table").contains(model.materialized())) {
            project.notCarriedOver(
                    model.label() + ": its materialization " + model.materialized() + "; it is a table here");
        }
    }

    private void gap(DbtNode model, String fix) {
        project.fields(names.of(model))
                .put("sql", "SELECT raise_error('this model was not carried over from dbt') AS todo");
        project.gap(names.of(model), model.label(), fix);
    }

    private void incremental(DbtNode model) {
        List<String> keys = keys(model);
        if (keys.isEmpty() || !keys.stream().allMatch(DbtModels::isColumn)) {
            project.mayDiffer(
                    model.label()
                            + ": it holds the result of its query, so rows that dbt kept from earlier inputs are gone; write.mode: append keeps each run's");
        } else {
            ArrayNode list = project.fields(names.of(model))
                    .putObject("write")
                    .put("mode", "merge")
                    .putArray("keys");
            keys.forEach(key -> list.add(unquoted(key)));
            project.mayDiffer(
                    model.label()
                            + ": it holds one row for each key that its query gives now, and a null key is quarantined; if a key can repeat, add write.sequenceBy");
        }
        if (IncrementalBranch.isUnclear(model)) {
            project.mayDiffer(
                    model.label()
                            + ": its SQL may have what is_incremental() adds, unless the manifest is that of dbt compile --full-refresh");
        }
    }

    // Never sequenceBy: the query gives only today's rows, from which the history could not be computed again.
    void snapshot(DbtNode snapshot) {
        TableName table = names.of(snapshot);
        noteSettings(snapshot);
        String sql = Lexer.withoutClosingSemicolon(translate(snapshot, snapshot.compiledSql()))
                .strip();
        List<String> keys = keys(snapshot);
        boolean isComputed = !keys.stream().allMatch(DbtModels::isColumn);
        String computed = dialect.translate(String.join(", ", keys), Map.of());
        project.sql(
                table,
                isComputed
                        ? "SELECT *, concat_ws('|', " + computed + ") AS " + EXPRESSION_KEY + "\nFROM (\n" + sql + "\n)"
                        : sql);
        ObjectNode write = project.fields(table).putObject("write").put("mode", "scd2");
        (isComputed ? List.of(EXPRESSION_KEY) : keys)
                .forEach(key -> write.withArrayProperty("keys").add(unquoted(key)));
        String updatedAt = snapshot.config("updated_at").asText("");
        List<String> tracked = snapshot.config("strategy").asText("").equals("timestamp")
                ? List.of(updatedAt)
                : snapshot.list("check_cols");
        if (!tracked.equals(List.of("all")) && tracked.stream().allMatch(DbtModels::isColumn)) {
            tracked.forEach(name -> write.withArrayProperty("track").add(unquoted(name)));
        }
        snapshotView(snapshot, isComputed, dialect.translate(updatedAt, Map.of()));
        project.mayDiffer(snapshot.label()
                + ": its history starts with the first run, a key that disappears is closed, and untracked columns show their latest values. "
                + relation(snapshot) + " has dbt's columns");
    }

    private void snapshotView(DbtNode snapshot, boolean hasComputedKey, String updatedAt) {
        String from = updatedAt.isEmpty() ? "_valid_from" : updatedAt;
        String next = "(PARTITION BY "
                + (hasComputedKey ? EXPRESSION_KEY : dialect.translate(String.join(", ", keys(snapshot)), Map.of()))
                + " ORDER BY _valid_from)";
        String to = updatedAt.isEmpty()
                ? "_valid_to"
                : "CASE WHEN lead(_valid_from) OVER " + next + " = _valid_to\n    THEN lead(" + updatedAt + ") OVER "
                        + next + " ELSE _valid_to END";
        UnaryOperator<String> named = column -> snapshot.config("snapshot_meta_column_names")
                        .path(column)
                        .asText("")
                        .isEmpty()
                ? column
                : snapshot.config("snapshot_meta_column_names").path(column).asText();
        project.sql(relation(snapshot), """
SELECT
  * EXCEPT (_valid_from, _valid_to, _is_current, _version_key%s),
  _version_key AS %s,
  %s AS %s,
  %s AS %s,
  %s AS %s
FROM %s
""".formatted(
                        hasComputedKey ? ", " + EXPRESSION_KEY : "",
                        named.apply("dbt_scd_id"),
                        from,
                        named.apply("dbt_updated_at"),
                        from,
                        named.apply("dbt_valid_from"),
                        to,
                        named.apply("dbt_valid_to"),
                        names.of(snapshot)));
        project.fields(relation(snapshot)).putObject("write").put("mode", "view");
    }

    private static List<String> keys(DbtNode node) {
        return node.list("unique_key").stream()
                .flatMap(key -> key.matches("[\\w\\s,]+") ? Stream.of(key.split(",")) : Stream.of(key))
                .map(String::strip)
                .toList();
    }

    static boolean isColumn(String text) {
        return text.matches("[\\p{L}_][\\p{L}\\d_]*|\"[^\"]+\"|`[^`]+`");
    }

    static String unquoted(String column) {
        return StringUtils.strip(column, "\"`");
    }

    private String translate(DbtNode node, String sql) {
        var relations = new HashMap<String, TableName>();
        addRelations(node, relations);
        dialect.hazards(sql).forEach(hazard -> project.mayDiffer(node.label() + ": in Spark, " + hazard));
        return dialect.translate(sql, relations);
    }

    // An ephemeral model is compiled into its readers, with the names of what it reads.
    private void addRelations(DbtNode node, Map<String, TableName> relations) {
        for (DbtNode parent : manifest.parents(node)) {
            if (parent.materialized().equals("ephemeral")) {
                addRelations(parent, relations);
            } else if (!parent.text("relation_name").isEmpty()) {
                relations.put(parent.text("relation_name"), relation(parent));
            }
        }
    }

    void noteSettings(DbtNode node) {
        UNSUPPORTED_SETTINGS.stream()
                .filter(key -> !node.config(key).isEmpty()
                        || !node.config(key).asText("").isEmpty())
                .forEach(key -> project.notCarriedOver(node.label() + ": its " + key));
        if (node.config("contract").path("enforced").asBoolean()) {
            project.notCarriedOver(node.label() + ": its contract; columns and expect can say the same");
        }
    }
}
