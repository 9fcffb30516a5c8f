package dev.medallion.engine.refresh.decide;

import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.transform.TableTransform;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Says how a table would follow a change of each input, whether or not one has changed. */
public final class RefreshMethods {
    private RefreshMethods() {}

    /** A table that takes a source's rows straight in has one method, unless the source is a table whose rows may change. */
    public static boolean needsQuery(TableChanges changes, RefreshPlan plan) {
        return changes.spec().source() == null || plan.keepsIngestedRows() || followsTable(changes);
    }

    /** A line for each method, with the inputs that it serves. */
    public static List<String> describe(TableChanges changes, RefreshPlan plan, QueryProperties query) {
        var inputs = new TreeSet<>(changes.table().storedReads());
        if (changes.spec().source() != null && !plan.keepsIngestedRows()) {
            return followsTable(changes)
                    ? List.of("when rows of its source change: " + byKey(changes, query, TableTransform.SOURCE))
                    : List.of();
        }
        if (changes.spec().source() != null) {
            inputs.add(TableTransform.SOURCE);
        }
        return inputs.stream()
                .collect(Collectors.groupingBy(
                        input -> method(changes, query, input), LinkedHashMap::new, Collectors.joining(" or ")))
                .entrySet()
                .stream()
                .map(method -> "when " + method.getValue() + " changes: " + method.getKey())
                .toList();
    }

    private static boolean followsTable(TableChanges changes) {
        Source source = changes.spec().source();
        return source != null
                && source.onChange() == Source.OnChange.REPLACE
                && !changes.write().accumulates()
                && changes.source().flatMap(SourceChanges::table).isPresent();
    }

    private static String method(TableChanges changes, QueryProperties query, String input) {
        Write write = changes.write();
        Set<String> appendOnly = changes.inputs().appendOnly();
        if (write.mode() == Write.Mode.APPEND && query.joinedInputs().stream().anyMatch(appendOnly::contains)) {
            return query.joinedInputs().contains(input) && appendOnly.contains(input)
                    ? "adds what the new rows give"
                    : "leaves earlier rows as they are";
        }
        if (write.accumulates()) {
            return "computes the whole result, and hands it to its write mode";
        }
        if (changes.spec().refresh() == TableSpec.Refresh.FULL || !query.isIncrementalOn(input)) {
            return byKey(changes, query, input);
        }
        return "takes just the new rows"
                + (appendOnly.contains(input)
                        ? ""
                        : "; if rows were replaced or removed, " + byKey(changes, query, input));
    }

    private static String byKey(TableChanges changes, QueryProperties query, String input) {
        if (changes.spec().refresh() == TableSpec.Refresh.FULL) {
            return "rebuilds, since it has refresh: full";
        }
        KeyedRefresh keyed = query.keyed().orElseThrow();
        String obstacle = keyed.obstacles().get(input);
        return obstacle == null
                ? keyed.method() + new CostRule(changes.spec()).limits(keyed.folds())
                : "rebuilds, since there is no increment for " + obstacle;
    }
}
