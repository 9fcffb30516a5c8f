package dev.medallion.engine.refresh.decide;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.connector.ReloadRules;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.transform.TableTransform;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The rules for a table with a source, whose rows are read only once. */
final class SourcePolicy {
    private SourcePolicy() {}

    /** A result that needs more than each new row needs a copy of the old ones. That is settled on the first build. */
    static boolean keepsIngestedRows(TableChanges changes, QueryProperties query) {
        if (changes.source().isEmpty() || changes.write().accumulates()) {
            return false;
        }
        if (changes.stored().previous().isPresent()) {
            return changes.stored().hasIngestedRows();
        }
        return needsEarlierRows(changes.spec(), query, changes.source().get().mayReplaceFiles())
                || !changes.table().storedReads().isEmpty();
    }

    /** For a table that was built before, and takes its source's rows straight in. */
    static RefreshAction decide(TableChanges changes, SourceChanges source, QueryProperties query) {
        if (source.description().isEmpty()) {
            return changes.specChanged() ? RefreshAction.Skip.NEW_ROWS_ONLY : RefreshAction.Skip.NOTHING_NEW;
        }
        Write write = changes.write();
        if (source.replacesAll(write) && canStartOver(write)) {
            return source.canFollowRows()
                    ? KeyedRefresh.orRebuild(
                            changes, query, source.description().get(), Set.of(TableTransform.SOURCE))
                    : new RefreshAction.Rebuild(source.description().get());
        }
        if (!write.accumulates() && changes.stored().lost().contains(AuxiliaryTable.EVENTS)) {
            return new RefreshAction.Refuse("the table's change log is missing from the lake's _medallion folder");
        }
        if (!write.accumulates() && needsEarlierRows(changes.spec(), query, source.replacesFiles())) {
            return new RefreshAction.Refuse(
                    "the new definition needs the rows ingested so far, which the old one did not keep");
        }
        return new RefreshAction.Increment(source.description().get(), List.of(TableTransform.SOURCE));
    }

    private static boolean needsEarlierRows(TableSpec table, QueryProperties query, boolean replacesFiles) {
        boolean keepsRowsByFile =
                table.steps().isEmpty() && table.write().keys().isEmpty();
        return table.watermark() != null
                || !query.isIncrementalOn(TableTransform.SOURCE)
                || (replacesFiles && !keepsRowsByFile);
    }

    static ReloadRules reloadRules(TableSpec table, StoredState stored) {
        // Steps that stamp rows with the time or a parameter could not make the earlier rows again.
        boolean canRedoSteps = !stored.hasIngestedRows()
                && stored.previous()
                        .filter(state -> state.nondeterministic() == null
                                && state.values().keySet().stream().allMatch(Dependencies::isCode))
                        .isPresent();
        String steps = ApiJson.write(table.steps());
        return new ReloadRules(canStartOver(table.write()), canRedoSteps, column -> mentions(steps, column));
    }

    private static boolean canStartOver(Write write) {
        return !write.accumulates() || write.mode() == Write.Mode.APPEND;
    }

    private static boolean mentions(String json, String column) {
        return Pattern.compile("(?iu)(\\\\[nt]|\\W)" + Pattern.quote(column) + "(?!\\w)")
                .matcher(json)
                .find();
    }
}
