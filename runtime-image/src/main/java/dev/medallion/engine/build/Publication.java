package dev.medallion.engine.build;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.Scan;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.progress.Companion;
import dev.medallion.engine.progress.Companions;
import dev.medallion.engine.progress.Definition;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.quality.Quarantine;
import dev.medallion.engine.quality.Screening;
import dev.medallion.engine.quality.TableChecks;
import dev.medallion.engine.quality.Tally;
import dev.medallion.engine.scope.Scope;
import dev.medallion.engine.write.Batch;
import dev.medallion.engine.write.Outcome;
import dev.medallion.engine.write.WriteModes;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StringType;

/** Carries out a table's work, up to the one commit that publishes rows, quarantine and progress. */
record Publication(Standing table, Plan plan) {
    TableStatus run() {
        HeldRows held = table.held();
        var flow = new Flow(table.spec());
        var screening = new Screening(held, table.run().request().name(), flow.originsNeeded());
        try {
            return publish(flow, screening, held);
        } catch (TableFailure e) {
            throw e.reason() == Reason.EXPECTATION_FAILED ? new Rejection(e, screening.total()) : e;
        }
    }

    private TableStatus publish(Flow flow, Screening screening, HeldRows held) {
        TableSpec spec = table.spec();
        Scope whole = plan.scope().get();
        Parallelism.fit(table.run(), plan.inputBytes());
        Optional<StreamedSteps> streamed =
                Optional.ofNullable(spec.watermark()).map(watermark -> new StreamedSteps(table, watermark, rebuilds()));
        Flow.Result result =
                flow.run(narrowed(whole), screening, () -> storedInput(flow).count(), streamed);
        long rejectedAsRows = screening.total().rejected();
        var batch = new Batch(
                result.rows(),
                unlessRebuilding(Optional.of(table.stored())),
                unlessRebuilding(table.companions().get(Companion.EVENTS)),
                table.run().request().runTime(),
                held);
        Outcome outcome = WriteModes.apply(batch, spec.write());
        var checks = new TableChecks(spec.expect(), table.stored(), screening, whole);
        Change change = whole.within(() -> checks.apply(withoutReplacedFiles(outcome.table())));
        long rejectedAsDuplicates = screening.total().rejected() - rejectedAsRows;

        StoredTable.Staged staged = table.stored().stage(change, Layout.of(spec));
        screening.settle();
        flow.requireWellFormed(screening);
        writeCompanions(outcome, screening);
        TableStatus status = status(result, screening.total(), staged.rowsAdded(), rejectedAsDuplicates);
        staged.commit(ApiJson.write(progress(status, streamed)));
        warnOfTextSequence(result.rows());
        warnOfViolations(screening.total());
        return status;
    }

    private Scan storedInput(Flow flow) {
        return plan.work() instanceof Work.Increment increment
                ? increment.rows()
                : plan.inputs().get(flow.inputName().orElseThrow());
    }

    private TableStatus status(Flow.Result result, Tally tally, long written, long rejectedAsDuplicates) {
        return new TableStatus(
                table.node().name().toString(),
                TableStatus.State.SUCCEEDED,
                plan.work().strategy(),
                result.read().orElse(written + tally.rejected()),
                result.passed().orElse(written) - rejectedAsDuplicates,
                written,
                tally.quarantined(),
                tally.dropped(),
                tally.violations(),
                null,
                plan.work().reason());
    }

    private void warnOfViolations(Tally tally) {
        table.spec().expect().stream()
                .filter(rule -> !rule.rejectsRows() && tally.violations(rule.name()) > 0)
                .forEach(rule -> table.notice("published although expectation '" + rule.name() + "' is broken"
                        + (rule.assertion() == null ? " by " + tally.violations(rule.name()) + " of its rows" : "")));
    }

    private boolean rebuilds() {
        return plan.work() instanceof Work.Rebuild;
    }

    private Optional<StoredTable> unlessRebuilding(Optional<StoredTable> stored) {
        return rebuilds() ? Optional.empty() : stored;
    }

    private Scope narrowed(Scope whole) {
        return plan.work() instanceof Work.Increment increment
                ? whole.with(increment.input(), plan.inputs().frame(increment.input(), increment.rows()))
                : whole;
    }

    private Change withoutReplacedFiles(Change change) {
        Optional<Intake> replacing = plan.directIntake()
                .filter(intake -> !intake.replacedFiles().isEmpty() && change.removal() instanceof Change.Nothing);
        if (replacing.isPresent() && !Names.has(change.rows(), Names.SOURCE_FILE)) {
            throw TableFailure.definition(
                    "onChange: replace finds a file's old rows by _source_file; keep that column in the steps");
        }
        return replacing.map(intake -> intake.inPlaceOfOld(change.rows())).orElse(change);
    }

    private void warnOfTextSequence(Dataset<Row> rows) {
        if (rebuilds()) {
            WriteModes.sequenceBy(rows, table.spec().write()).stream()
                    .filter(name -> rows.schema().apply(name).dataType() instanceof StringType)
                    .forEach(name -> table.notice("the sequence column " + name
                            + " is text, in which '10' comes before '9'; give it a type in columns"));
        }
    }

    private void writeCompanions(Outcome outcome, Screening screening) {
        Companions companions = table.companions();
        outcome.events().ifPresent(events -> companions.write(Companion.EVENTS, events));
        if (rebuilds() && outcome.events().isEmpty()) {
            companions.release(Companion.EVENTS);
        }
        if (!plan.keepsIngestedRows()) {
            companions.release(Companion.INGESTED);
        }
        Optional<Dataset<Row>> rejected = screening.quarantined();
        Optional<StoredTable> quarantine = companions.get(Companion.QUARANTINE);
        Change change = quarantineChange(
                rejected.orElseGet(() -> Quarantine.empty(table.run().spark())));
        boolean removesRows = (rebuilds()
                        || plan.directIntake()
                                .filter(intake -> !intake.replacedFiles().isEmpty())
                                .isPresent())
                && quarantine.filter(stored -> stored.count() > 0).isPresent();
        if (rejected.isPresent() || removesRows || (quarantine.isEmpty() && screening.judgedAny())) {
            companions.write(Companion.QUARANTINE, change);
        }
    }

    private Change quarantineChange(Dataset<Row> rejected) {
        if (rebuilds()) {
            return Change.overwrite(rejected);
        }
        // A run that is repeated for a date, or a snapshot that still has a bad row, rejects the same rows again.
        boolean readsAgain = plan.work() instanceof Work.Rerun
                || plan.directIntake().filter(Intake::snapshot).isPresent();
        if (readsAgain && table.spec().write().mode() != Write.Mode.APPEND) {
            return Change.replace(rejected.select(Quarantine.RECORD), rejected);
        }
        return plan.directIntake().map(intake -> intake.inPlaceOfOld(rejected)).orElse(Change.append(rejected));
    }

    private Progress progress(TableStatus status, Optional<StreamedSteps> streamed) {
        TableSpec spec = table.spec();
        return new Progress(
                Progress.FORMAT,
                table.run().request().uid(),
                table.definition(),
                Definition.digest(Layout.of(spec)),
                Definition.keptAs(spec, plan.keepsIngestedRows()).orElse(null),
                plan.onlyGrows(),
                plan.marks(),
                plan.dependencies().used(),
                plan.dependencies().unrepeatable(),
                plan.intake().map(intake -> intake.ledger().get()).orElse(List.of()),
                plan.intake().flatMap(intake -> intake.position().get()).orElse(null),
                streamed.map(StreamedSteps::mark).orElse(null),
                table.companions().marks(),
                status);
    }
}
