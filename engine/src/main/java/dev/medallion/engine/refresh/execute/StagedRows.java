package dev.medallion.engine.refresh.execute;

import com.google.common.collect.Sets;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.connector.SourceOffset;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.refresh.decide.SourceChanges;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.storage.state.ContentKind;
import dev.medallion.engine.storage.state.SpecHash;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.quality.DeleteEvents;
import dev.medallion.engine.transform.quality.ViolationCounts;
import dev.medallion.engine.transform.write.WriteModes;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StringType;

/** A refresh that changes rows. */
record StagedRows(
        TableAnalysis analysis,
        RefreshPlan plan,
        AuxiliaryTables auxiliaryTables,
        RowComputation computation,
        RowComputation.Result result,
        StoredTable.Staged files,
        TableStatus status)
        implements StagedRefresh {
    static StagedRows of(
            TableAnalysis analysis, RefreshPlan plan, RefreshInputs inputs, AuxiliaryTables auxiliaryTables) {
        TableContext table = analysis.table();
        var computation = new RowComputation(analysis, plan, inputs);
        RowComputation.Result result = computation.run(auxiliaryTables.get(AuxiliaryTable.EVENTS));
        StoredTable.Staged files = table.stored().stage(result.table(), Layout.of(table.spec()));
        return new StagedRows(
                analysis, plan, auxiliaryTables, computation, result, files, computation.finish(result, files));
    }

    @Override
    public TableState writeState() {
        commitAuxiliaryTables();
        SourceOffset offset =
                analysis.source().map(source -> source.batch().writeOffset()).orElse(SourceOffset.START);
        Map<String, TableVersion> inputs = computation.inputs().tables().versions();
        if (offset.table() != null) {
            inputs.put(SourceOffset.TABLE_KEY, offset.table());
        }
        TableContext table = analysis.table();
        return new TableState(
                TableState.FORMAT,
                table.run().request().uid(),
                table.specHash(),
                SpecHash.digest(Layout.of(table.spec())),
                ContentKind.of(table.spec(), plan.keepsIngestedRows()).orElse(null),
                plan.appendOnly(),
                inputs,
                computation.dependencies().used(),
                computation.dependencies().nondeterministic(),
                computation.assertDependencies(),
                computation.totals(),
                plan.rebuilds()
                                || analysis.changes()
                                        .source()
                                        .filter(SourceChanges::isMirrored)
                                        .isPresent()
                        ? analysis.source()
                                .flatMap(source -> source.mirrorDigest(table.specHash()))
                                .orElse(null)
                        : null,
                offset.fileLog(),
                offset.position(),
                computation.checkpoint(),
                auxiliaryTables.versions(),
                status,
                table.forgottenFiles(),
                false);
    }

    private void commitAuxiliaryTables() {
        result.events().ifPresent(events -> auxiliaryTables.commit(AuxiliaryTable.EVENTS, events));
        if (plan.rebuilds() && result.events().isEmpty()) {
            auxiliaryTables.release(AuxiliaryTable.EVENTS);
        }
        if (!plan.keepsIngestedRows()) {
            auxiliaryTables.release(AuxiliaryTable.INGESTED);
        }
        new QuarantinePolicy(analysis, plan, computation.inputs(), result.rows())
                .change(computation.evaluator(), computation.earlier(), auxiliaryTables.get(AuxiliaryTable.QUARANTINE))
                .ifPresent(change -> auxiliaryTables.commit(AuxiliaryTable.QUARANTINE, change));
    }

    @Override
    public void commit(TableState state) {
        StoredTable committed = files.commit(ApiJson.write(state));
        warnOfReaderFeatures(Sets.difference(
                committed.readerFeatures(), analysis.table().stored().readerFeatures()));
        if (plan.rebuilds()) {
            warnOfTextSequence(result.rows());
        }
        warnOfViolations(computation.evaluator().total());
    }

    private void warnOfReaderFeatures(Set<String> features) {
        features.forEach(feature -> analysis.table().warn("readers of the table must now support " + feature));
    }

    private void warnOfTextSequence(Dataset<Row> rows) {
        TableContext table = analysis.table();
        WriteModes.sequenceBy(rows, table.spec().write()).stream()
                .filter(name -> rows.schema().apply(name).dataType() instanceof StringType)
                .forEach(name -> table.warn("the sequence column " + name
                        + " is text, in which '10' comes before '9'; give it a type in columns"));
    }

    private void warnOfViolations(ViolationCounts counts) {
        TableContext table = analysis.table();
        if (counts.violations(DeleteEvents.REJECTED) > 0) {
            table.warn(
                    "expectations rejected " + counts.violations(DeleteEvents.REJECTED)
                            + " of the delete events, so their keys stay; to let deletes through, add OR and write.deleteWhen's condition to the check");
        }
        if (table.spec().source() != null && status.rowsPassed() == 0 && counts.rejected() > 1) {
            table.warn(
                    "all " + counts.rejected() + " new rows were rejected " + counts.violations()
                            + "; check the source's options, such as header, skipRows and sep, and the types and formats of its columns");
        }
        table.spec().expect().stream()
                .filter(rule -> !rule.rejectsRows() && counts.violations(rule.name()) > 0)
                .forEach(rule -> table.warn("published although expectation '" + rule.name() + "' is broken"
                        + (rule.assertion() == null ? " by " + counts.violations(rule.name()) + " of its rows" : "")));
    }
}
