package dev.medallion.engine.build;

import com.google.common.base.Suppliers;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.Write;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.progress.Companion;
import dev.medallion.engine.progress.Definition;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.scope.Dependencies;
import dev.medallion.engine.scope.Scope;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Looks at a table's inputs and chooses its work. */
final class Planner {
    private final Standing table;
    private final Flow flow;
    private final Inputs inputs;
    private final Dependencies dependencies;
    private final Supplier<Optional<String>> drivingInput;
    private @Nullable Intake intake;
    private boolean keepsIngestedRows;

    Planner(Standing table) {
        RunContext run = table.run();
        this.table = table;
        this.flow = new Flow(table.spec());
        this.inputs = new Inputs(run, table.node());
        this.dependencies = new Dependencies(run.values(), run.today(), run.jarsDigest());
        this.drivingInput = Suppliers.memoize(() -> flow.rehearse(this::scope));
    }

    Plan plan() {
        Source source = table.spec().source();
        Work work = source == null ? fromTables() : fromSource(source);
        // The rehearsal also notes what the rows depend on, and finds faults in the SQL before any work is done.
        boolean onlyGrows = !(work instanceof Work.Skip) && onlyGrows(drivingInput.get());
        return new Plan(
                work, this::scope, inputs, Optional.ofNullable(intake), keepsIngestedRows, onlyGrows, dependencies);
    }

    private Work fromTables() {
        Optional<String> keptAs = Definition.keptAs(table.spec(), keepsIngestedRows);
        table.requireKeptAs(keptAs);
        if (table.previous().isEmpty()) {
            return new Work.Rebuild(table.firstBuildReason());
        }
        Progress previous = table.previous().get();
        if (previous.keptAs() == null && keptAs.isPresent()) {
            return new Work.Rebuild("its write mode changed");
        }
        Map<Boolean, List<String>> changed = dependencies.changedSince(previous.values()).stream()
                .collect(Collectors.partitioningBy(Dependencies::isCode));
        boolean redefined = !previous.definition().equals(table.definition())
                || !changed.getOrDefault(true, List.of()).isEmpty();
        Map<String, Growth> changedInputs = inputs.changedSince(previous.inputs());
        // Otherwise the mere passing of time would have a continuous run compute the table again and again.
        boolean rests = table.run().isContinuous() && changedInputs.isEmpty();
        return Decision.of(new Situation(
                table.spec().write(),
                table.resumed(),
                table.run().belowRefreshed().contains(table.node().name()),
                redefined,
                table.damage().orElse(null),
                changed.getOrDefault(false, List.of()).stream()
                        .filter(value -> !(rests && Dependencies.isOfTheRun(value)))
                        .toList(),
                rests ? null : previous.unrepeatable(),
                changedInputs,
                drivingInput,
                inputs::onlyGrows));
    }

    private Work fromSource(Source source) {
        if (table.resumed()) {
            return Work.Skip.NOTHING_NEW;
        }
        Optional<Progress> previous = table.previous().filter(progress -> progress.keptAs() != null);
        if (previous.isPresent() && table.companions().isLost(Companion.INGESTED)) {
            throw TableFailure.refreshRequired("the ingested rows kept beside the table are gone");
        }
        Intake arrived = Intakes.of(table, source, previous);
        intake = arrived;
        if (!table.spec().write().recordsRuns()
                && (previous.isEmpty()
                        ? needsIngestedRows(source)
                        : table.companions().get(Companion.INGESTED).isPresent())) {
            return throughIngestedRows(arrived, previous.isEmpty());
        }
        table.requireKeptAs(Definition.keptAs(table.spec(), false));
        if (previous.isEmpty()) {
            return new Work.Rebuild(table.firstBuildReason());
        }
        boolean redefined = !previous.get().definition().equals(table.definition());
        if (arrived.news() == null) {
            return redefined ? Work.Skip.KEPT : Work.Skip.NOTHING_NEW;
        }
        if (arrived.replacesAll()
                && (!table.spec().write().recordsRuns() || table.spec().write().mode() == Write.Mode.APPEND)) {
            return new Work.Rebuild(arrived.news());
        }
        requireIncrementFits(arrived);
        if (redefined) {
            table.notice(Work.Skip.KEPT.reason());
        }
        return new Work.Increment(arrived.news(), Intake.INPUT, arrived.scan());
    }

    /** A file is read only once, so a result that needs more than each new row needs a copy of the old ones. */
    private boolean needsIngestedRows(Source source) {
        boolean replacesFiles =
                source.onChange() == Source.OnChange.REPLACE && !source.format().isTable();
        return table.spec().watermark() != null
                || !isRowByRow()
                || !table.node().reads().isEmpty()
                || (replacesFiles && !keepsRowsByFile());
    }

    private boolean isRowByRow() {
        return drivingInput.get().filter(Intake.INPUT::equals).isPresent();
    }

    private boolean keepsRowsByFile() {
        return table.spec().steps().isEmpty() && table.spec().write().keys().isEmpty();
    }

    private void requireIncrementFits(Intake arrived) {
        if (table.spec().write().recordsRuns()) {
            return;
        }
        if (table.companions().isLost(Companion.EVENTS)) {
            throw TableFailure.refreshRequired("the events kept beside the table are gone");
        }
        if (table.spec().watermark() != null
                || !isRowByRow()
                || (!arrived.replacedFiles().isEmpty() && !keepsRowsByFile())) {
            throw TableFailure.refreshRequired(
                    "the new definition needs the rows ingested so far, which the old one did not keep");
        }
    }

    private Work throughIngestedRows(Intake arrived, boolean anew) {
        keepsIngestedRows = true;
        if (anew || arrived.news() != null) {
            Dataset<Row> rows = arrived.read().get();
            table.companions()
                    .write(
                            Companion.INGESTED,
                            anew || arrived.replacesAll() ? Change.overwrite(rows) : arrived.inPlaceOfOld(rows));
        }
        inputs.add(Intake.INPUT, table.companions().get(Companion.INGESTED).orElseThrow());
        Work work = anew ? new Work.Rebuild(table.firstBuildReason()) : fromTables();
        // Files without rows change nothing, but have to be recorded as read.
        return work instanceof Work.Skip && arrived.news() != null ? new Work.Rebuild(arrived.news()) : work;
    }

    private boolean onlyGrows(Optional<String> driver) {
        Write write = table.spec().write();
        Source source = table.spec().source();
        if (write.mode() != null && write.mode() != Write.Mode.APPEND) {
            return false;
        }
        if (source != null) {
            return !keepsIngestedRows
                    && source.onChange() != Source.OnChange.REPLACE
                    && !(intake != null && intake.snapshot() && write.mode() == null);
        }
        boolean followsInput = table.node().reads().size() == 1
                && dependencies.used().keySet().stream().allMatch(Dependencies::isCode)
                && dependencies.unrepeatable() == null;
        return write.mode() == Write.Mode.APPEND
                || (followsInput && driver.filter(inputs::onlyGrows).isPresent());
    }

    private Scope scope() {
        var scope = new Scope(table.run().spark(), table.run().values(), dependencies, inputs.frames());
        return intake == null || keepsIngestedRows
                ? scope
                : scope.with(Intake.INPUT, inputs.frame(Intake.INPUT, intake.scan()));
    }
}
