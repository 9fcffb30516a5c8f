package dev.medallion.api.validation;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.table.TableName;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What can be wrong with a run's action, given its pipeline. */
public final class ActionRules {
    private ActionRules() {}

    public static List<ValidationError> problems(PipelineSpec spec, RunAction action, boolean choosesTables) {
        var found = new ValidationErrors("action", new ArrayList<>());
        RunAction.Type type = action.type();
        found.require(!choosesTables, "builds no table; remove tables and fullRefresh");
        field(found.at("table"), action.table(), type != RunAction.Type.RESTORE, type);
        field(found.at("file"), action.file(), type == RunAction.Type.FORGET, type);
        field(found.at("where"), action.where(), type == RunAction.Type.ERASE, type);
        field(found.at("key"), action.key(), type == RunAction.Type.ERASE, type);
        field(found.at("to"), action.to(), type == RunAction.Type.RESTORE, type);
        String table = requireNonNullElse(action.table(), "").toLowerCase(Locale.ROOT);
        List<String> stored = new TableGraph(spec)
                .stored().stream().map(node -> node.name().toString()).toList();
        if (found.problems().isEmpty() && type == RunAction.Type.DROP) {
            found.at("table")
                    .require(
                            TableName.parse(table).isPresent(),
                            "'" + table + "' is no table's name; write it as <layer>.<name>");
            found.at("table")
                    .require(!stored.contains(table), table + " is still declared; remove it from the pipeline first");
        } else if (found.problems().isEmpty() && type != RunAction.Type.RESTORE) {
            found.at("table")
                    .require(
                            stored.contains(table),
                            "there is no stored table '" + table + "'; " + DidYouMean.hint(table, stored));
        }
        return found.problems();
    }

    private static void field(ValidationErrors found, @Nullable String value, boolean isNeeded, RunAction.Type type) {
        found.require(
                isNeeded ? value != null && !value.isBlank() : value == null,
                isNeeded ? "is required for " + type + "; add it" : "does not apply to " + type + "; remove it");
    }
}
