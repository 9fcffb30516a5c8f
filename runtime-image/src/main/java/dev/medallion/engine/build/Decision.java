package dev.medallion.engine.build;

import dev.medallion.api.table.Write;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.Growth;
import java.util.Optional;

/** Chooses the work for a table that was built before from other tables. It reads and writes nothing. */
final class Decision {

    private static final String REDEFINED = "its definition changed";

    private Decision() {}

    static Work of(Situation now) {
        if (!now.write().recordsRuns()) {
            return recomputable(now);
        }
        if (now.resumed()) {
            return Work.Skip.NOTHING_NEW;
        }
        if (now.write().mode() == Write.Mode.APPEND) {
            return appending(now);
        }
        return (now.definitionChanged()
                        ? Optional.of(REDEFINED)
                        : now.otherResult().or(now::inputChange))
                .<Work>map(Work.Rerun::new)
                .orElse(Work.Skip.NOTHING_NEW);
    }

    private static Work recomputable(Situation now) {
        if (now.definitionChanged()) {
            return new Work.Rebuild(REDEFINED);
        }
        if (now.damage() != null) {
            return new Work.Rebuild(now.damage());
        }
        if (now.belowRefresh() && !now.resumed()) {
            return new Work.Rebuild("a table that it reads was refreshed");
        }
        Optional<String> otherResult = now.otherResult();
        if (otherResult.isPresent()) {
            return new Work.Rebuild(otherResult.get());
        }
        if (now.changedInputs().isEmpty()) {
            return Work.Skip.NOTHING_NEW;
        }
        var first = now.changedInputs().entrySet().iterator().next();
        String change = now.inputChange().orElseThrow();
        if (now.changedInputs().size() > 1) {
            return new Work.Rebuild(String.join(" and ", now.changedInputs().keySet()) + " changed");
        }
        if (!(first.getValue() instanceof Growth.Appended appended) || appended.columnsChanged()) {
            return new Work.Rebuild(change);
        }
        boolean rowByRow = now.unrepeatable() == null
                && now.drivingInput().get().filter(first.getKey()::equals).isPresent();
        return rowByRow
                ? new Work.Increment(change, first.getKey(), appended.added())
                : new Work.Rebuild(change + ", and a result row depends on more than one of its rows");
    }

    /** Where each input row yields its own rows and stays in the input, adding the whole result again would double them. */
    private static Work appending(Situation now) {
        Optional<String> otherResult = now.otherResult();
        if (otherResult.isPresent()) {
            return new Work.Rerun(otherResult.get());
        }
        Work skip = now.definitionChanged() ? Work.Skip.KEPT : Work.Skip.NOTHING_NEW;
        if (now.changedInputs().isEmpty()) {
            return skip;
        }
        Optional<String> driver = now.drivingInput().get().filter(now.onlyGrows());
        if (driver.isEmpty()) {
            return new Work.Rerun(now.inputChange().orElseThrow());
        }
        Growth growth = now.changedInputs().get(driver.get());
        if (growth instanceof Growth.Appended appended) {
            return new Work.Increment(driver.get() + " has new rows", driver.get(), appended.added());
        }
        if (!(growth instanceof Growth.Rewritten rewritten)) {
            return new Work.Skip(driver.get() + " has no new rows");
        }
        if (now.belowRefresh()) {
            return new Work.Rebuild(driver.get() + " was refreshed");
        }
        throw TableFailure.refreshRequired(
                driver.get() + " " + rewritten.how() + ", so its new rows cannot be told from those already appended");
    }
}
