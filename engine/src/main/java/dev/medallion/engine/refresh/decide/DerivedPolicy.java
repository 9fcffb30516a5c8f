package dev.medallion.engine.refresh.decide;

import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.state.TableState;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The rules for a table that was built before from other tables, or from its ingested rows. */
record DerivedPolicy(TableChanges changes, TableState previous, QueryProperties query) {
    private static final String REDEFINED = "its definition changed";

    RefreshAction decide() {
        if (!changes.write().accumulates()) {
            return recomputable();
        }
        if (changes.stored().resumed()) {
            return RefreshAction.Skip.NOTHING_NEW;
        }
        if (changes.write().mode() == Write.Mode.APPEND) {
            return appending();
        }
        return (isRedefined() ? Optional.of(REDEFINED) : otherResult().or(changes.inputs()::description))
                .<RefreshAction>map(RefreshAction.RecomputeAndWrite::new)
                .orElse(RefreshAction.Skip.NOTHING_NEW);
    }

    private RefreshAction recomputable() {
        Optional<String> outdated = whyAllIsOutdated();
        if (outdated.isPresent()) {
            return new RefreshAction.Rebuild(outdated.get());
        }
        Map<String, ChangesSince> changed = changes.inputs().changed();
        if (changed.isEmpty()) {
            return RefreshAction.Skip.NOTHING_NEW;
        }
        String input = changed.keySet().iterator().next();
        String change = changed.size() > 1
                ? String.join(" and ", changed.keySet()) + " changed"
                : changes.inputs().description().orElseThrow();
        if (changes.spec().refresh() == TableSpec.Refresh.FULL) {
            return new RefreshAction.Rebuild(change + ", and it has refresh: full");
        }
        if (changed.size() > 1
                || !(changed.get(input) instanceof ChangesSince.Appended appended)
                || appended.columnsChanged()) {
            return byKey(change);
        }
        return previous.nondeterministic() == null && query.isIncrementalOn(input)
                ? new RefreshAction.Increment(change, List.of(input))
                : byKey(change);
    }

    private RefreshAction byKey(String change) {
        Map<String, ChangesSince> changed = changes.inputs().changed();
        boolean onlyRows = changed.values().stream()
                .allMatch(how -> how instanceof ChangesSince.Appended appended
                        ? !appended.columnsChanged()
                        : how instanceof ChangesSince.Rewritten rewritten && rewritten.onlyRows());
        return onlyRows && previous.nondeterministic() == null
                ? KeyedRefresh.orRebuild(changes, query, change, changed.keySet())
                : new RefreshAction.Rebuild(change);
    }

    private Optional<String> whyAllIsOutdated() {
        if (isRedefined()) {
            return Optional.of(changes.changedValues().stream()
                    .filter(Dependencies::isFile)
                    .findFirst()
                    .map(file -> file + " changed")
                    .orElse(REDEFINED));
        }
        if (changes.stored().externalChange().isPresent()) {
            return changes.stored().externalChange();
        }
        return changes.inputs().refreshed() && !changes.stored().resumed()
                ? Optional.of("a table that it reads was refreshed")
                : otherResult();
    }

    /** Where each input row yields its own rows and stays in the input, adding the whole result again would double them. */
    private RefreshAction appending() {
        Optional<String> otherResult = otherResult();
        if (otherResult.isPresent()) {
            return new RefreshAction.RecomputeAndWrite(otherResult.get());
        }
        InputChanges inputs = changes.inputs();
        if (inputs.changed().isEmpty()) {
            return isRedefined() ? RefreshAction.Skip.NEW_ROWS_ONLY : RefreshAction.Skip.NOTHING_NEW;
        }
        List<String> growing = growing();
        if (growing.isEmpty()) {
            return new RefreshAction.RecomputeAndWrite(inputs.description().orElseThrow());
        }
        for (String input : growing) {
            if (inputs.changed().get(input) instanceof ChangesSince.Rewritten rewritten) {
                return inputs.refreshed()
                        ? new RefreshAction.Rebuild(input + " was refreshed")
                        : new RefreshAction.Refuse(input + " " + rewritten.how()
                                + ", so its new rows cannot be told from those already appended");
            }
        }
        List<String> grown =
                growing.stream().filter(inputs.changed()::containsKey).toList();
        return grown.isEmpty()
                ? new RefreshAction.Skip(names(growing) + " no new rows")
                : new RefreshAction.Increment(names(grown) + " new rows", grown);
    }

    /** The changed inputs of an append that reach only the rows which other inputs add from now on. */
    List<String> passedOver() {
        List<String> growing = growing();
        return changes.write().mode() != Write.Mode.APPEND
                        || growing.isEmpty()
                        || otherResult().isPresent()
                ? List.of()
                : changes.inputs().changed().keySet().stream()
                        .filter(input -> !growing.contains(input))
                        .toList();
    }

    private List<String> growing() {
        return query.joinedInputs().stream()
                .filter(changes.inputs().appendOnly()::contains)
                .toList();
    }

    private static String names(List<String> inputs) {
        return String.join(" and ", inputs) + (inputs.size() == 1 ? " has" : " have");
    }

    private boolean isRedefined() {
        return changes.specChanged() || changes.changedValues().stream().anyMatch(Dependencies::isCode);
    }

    /** Why the same input would give another result in this run, if it would. */
    private Optional<String> otherResult() {
        // Otherwise the mere passing of time would have a continuous run compute the table again and again.
        boolean isIdle = changes.continuous() && changes.inputs().changed().isEmpty();
        return changes.changedValues().stream()
                .filter(value -> !Dependencies.isCode(value) && !(isIdle && Dependencies.isOfTheRun(value)))
                .findFirst()
                .map(value -> value + " changed")
                .or(() -> Optional.ofNullable(previous.nondeterministic())
                        .filter(any -> !isIdle && !changes.stored().resumed())
                        .map(cause -> "it uses " + cause + ", which can differ on each run"));
    }
}
