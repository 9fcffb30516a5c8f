package dev.medallion.engine.build;

import dev.medallion.api.table.Write;
import dev.medallion.engine.lake.Growth;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What has changed for a table since its last commit.
 *
 * @param resumed whether that commit was made by an earlier attempt of this run
 * @param belowRefresh whether this run refreshes a table that it reads
 * @param damage what else happened to the table itself, if anything did
 * @param changedValues parameters and the like that it uses and that have another value now
 * @param changedInputs only the inputs that changed
 * @param drivingInput see {@link Lineage#drivingInput}; finding it takes an analysis, so it is asked for last
 * @param onlyGrows whether an input by its definition never loses a row
 */
record Situation(
        Write write,
        boolean resumed,
        boolean belowRefresh,
        boolean definitionChanged,
        @Nullable String damage,
        List<String> changedValues,
        @Nullable String unrepeatable,
        Map<String, Growth> changedInputs,
        Supplier<Optional<String>> drivingInput,
        Predicate<String> onlyGrows) {
    /** Why the same input would give another result in this run, if it would. */
    Optional<String> otherResult() {
        if (!changedValues.isEmpty()) {
            return Optional.of(changedValues.get(0) + " changed");
        }
        return unrepeatable == null || resumed
                ? Optional.empty()
                : Optional.of("it uses " + unrepeatable + ", which can differ on each run");
    }

    Optional<String> inputChange() {
        return changedInputs.entrySet().stream()
                .findFirst()
                .map(change -> change.getKey() + " "
                        + (change.getValue() instanceof Growth.Rewritten rewritten
                                ? rewritten.how()
                                : change.getValue() instanceof Growth.Appended appended && appended.columnsChanged()
                                        ? "has other columns"
                                        : "has new rows"));
    }
}
