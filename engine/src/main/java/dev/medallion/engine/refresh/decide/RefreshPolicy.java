package dev.medallion.engine.refresh.decide;

import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.ReloadRules;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.ContentKind;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import java.util.ArrayList;
import java.util.Optional;

/** Chooses a table's refresh. It is a pure function of what the analysis found. */
public final class RefreshPolicy {
    private RefreshPolicy() {}

    /** Analysing a query takes time, and is not needed for a table that is skipped or refused whatever its query is. */
    public static boolean needsQuery(TableChanges changes) {
        RefreshPlan cautious = decide(changes, QueryProperties.UNKNOWN);
        return (!(cautious.action() instanceof RefreshAction.Skip) || new CostRule(changes.spec()).isForced())
                && !hasReadItsSource(changes)
                && refusal(changes, cautious.keepsIngestedRows()).isEmpty();
    }

    /** Finding a query's keys takes time too, and is not needed where it would be rebuilt whatever they are. */
    public static boolean needsKeys(TableChanges changes) {
        var cost = new CostRule(changes.spec());
        boolean hasChangedRows = !changes.inputs().changed().isEmpty()
                || changes.source().filter(SourceChanges::canFollowRows).isPresent();
        return cost.isForced()
                || (hasChangedRows
                        && changes.spec().refresh() != TableSpec.Refresh.FULL
                        && cost.tooSmall(changes.inputs().bytes()).isEmpty());
    }

    public static RefreshPlan decide(TableChanges changes, QueryProperties query) {
        boolean keepsIngestedRows = SourcePolicy.keepsIngestedRows(changes, query);
        requireIncrementalForm(changes, query, keepsIngestedRows);
        RefreshAction action = refusal(changes, keepsIngestedRows)
                .<RefreshAction>map(RefreshAction.Refuse::new)
                .orElseGet(() -> action(changes, query, keepsIngestedRows));
        boolean changesNewRowsOnly = action.equals(RefreshAction.Skip.NEW_ROWS_ONLY)
                || (action instanceof RefreshAction.Increment
                        && changes.specChanged()
                        && changes.source().isPresent());
        var warnings = new ArrayList<String>();
        if (changesNewRowsOnly) {
            warnings.add(RefreshAction.Skip.NEW_ROWS_ONLY.reason());
        }
        changes.stored()
                .previous()
                .filter(any -> !changes.stored().resumed() && !(action instanceof RefreshAction.Rebuild))
                .ifPresent(
                        previous -> new DerivedPolicy(changes, previous, query)
                                .passedOver()
                                .forEach(
                                        input -> warnings.add(
                                                input
                                                        + " changed, but an append does not go back to earlier rows for it; without write.mode the table follows every input")));
        return new RefreshPlan(action, keepsIngestedRows, appendOnly(changes, query, keepsIngestedRows), warnings);
    }

    private static void requireIncrementalForm(TableChanges changes, QueryProperties query, boolean keepsIngestedRows) {
        boolean readsOnlyNewRows = changes.spec().source() != null
                && (!keepsIngestedRows || changes.spec().watermark() != null);
        query.keyed().filter(any -> new CostRule(changes.spec()).isForced() && !readsOnlyNewRows).stream()
                .flatMap(keyed -> keyed.obstacles().entrySet().stream())
                .filter(obstacle -> !(query.isIncrementalOn(obstacle.getKey())
                        && query.followsInputs()
                        && (obstacle.getKey().equals(TableTransform.SOURCE)
                                || changes.inputs().appendOnly().contains(obstacle.getKey()))))
                .findFirst()
                .ifPresent(obstacle -> {
                    throw TableFailure.definition("refresh: incremental: there is no increment for "
                            + obstacle.getValue() + ", or use refresh: auto");
                });
    }

    /** Whether the table's rows depend on how its input was spread over runs. */
    public static boolean recordsRuns(TableChanges changes, QueryProperties query) {
        if (changes.write().mode() != Write.Mode.APPEND) {
            return changes.write().accumulates();
        }
        return changes.source()
                .map(source -> source.contents() == SourceBatch.Contents.SNAPSHOT
                        || !query.isIncrementalOn(TableTransform.SOURCE))
                .orElseGet(() -> !query.followsInputs()
                        || query.joinedInputs().stream()
                                .noneMatch(changes.inputs().appendOnly()::contains));
    }

    private static RefreshAction action(TableChanges changes, QueryProperties query, boolean keepsIngestedRows) {
        if (hasReadItsSource(changes)) {
            return RefreshAction.Skip.NOTHING_NEW;
        }
        Optional<TableState> previous = changes.stored().previous();
        if (previous.isEmpty()) {
            return new RefreshAction.Rebuild(changes.stored().exists() ? "full refresh" : "first build");
        }
        if (previous.get().contentKind() == null
                && ContentKind.of(changes.spec(), keepsIngestedRows).isPresent()) {
            return new RefreshAction.Rebuild("its write mode changed");
        }
        return changes.source()
                .filter(any -> !keepsIngestedRows)
                .map(source -> SourcePolicy.decide(changes, source, query))
                .orElseGet(() -> new DerivedPolicy(changes, previous.get(), query).decide());
    }

    /** Why neither going on nor rebuilding is safe, if rows that cannot be recomputed are at stake. */
    private static Optional<String> refusal(TableChanges changes, boolean keepsIngestedRows) {
        Optional<ContentKind> stored = changes.stored().previous().map(TableState::contentKind);
        if (stored.isEmpty() || hasReadItsSource(changes)) {
            return Optional.empty();
        }
        if (changes.source().isPresent() && changes.stored().lost().contains(AuxiliaryTable.INGESTED)) {
            return Optional.of("the table's ingested rows are missing from the lake's _medallion folder");
        }
        return ContentKind.of(changes.spec(), keepsIngestedRows)
                        .filter(stored.get()::fits)
                        .isPresent()
                ? Optional.empty()
                : Optional.of("the table holds " + stored.get().describe()
                        + ", which cannot be recomputed and do not fit the new definition");
    }

    private static boolean hasReadItsSource(TableChanges changes) {
        return changes.spec().source() != null && changes.stored().resumed();
    }

    private static boolean appendOnly(TableChanges changes, QueryProperties query, boolean keepsIngestedRows) {
        Write write = changes.write();
        if (write.mode() != null && write.mode() != Write.Mode.APPEND) {
            return false;
        }
        Source source = changes.spec().source();
        if (source != null) {
            return !keepsIngestedRows
                    && source.onChange() != Source.OnChange.REPLACE
                    && changes.source()
                            .filter(batch -> batch.replacesAll(write))
                            .isEmpty();
        }
        boolean followsOneInput = changes.table().storedReads().size() == 1 && query.followsInputs();
        return write.mode() == Write.Mode.APPEND
                || (followsOneInput
                        && query.incrementalInput()
                                .filter(changes.inputs().appendOnly()::contains)
                                .isPresent());
    }

    public static ReloadRules reloadRules(TableSpec table, StoredState stored) {
        return SourcePolicy.reloadRules(table, stored);
    }
}
