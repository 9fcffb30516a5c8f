package dev.medallion.engine.refresh.execute;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.export.Exports;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.StateMigration;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.storage.state.FormerInputs;
import dev.medallion.engine.storage.state.SpecHash;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.Descriptions;
import java.io.IOException;
import java.util.Optional;

/** Carries out a refresh plan. A crash between any two writes loses no row and doubles none. */
public record TableWriter(TableAnalysis analysis, RefreshPlan plan) {
    /** The commit protocol. Nothing counts before step 4; after it, a retry finds only step 5 to do. */
    public TableStatus write() {
        // 1. Undo what a failed refresh left in the auxiliary tables.
        AuxiliaryTables auxiliaryTables = rollBack();
        // 2. Compute and check the rows, and write the table's files without committing them.
        Optional<StagedRefresh> staged = stage(auxiliaryTables);
        if (staged.isPresent()) {
            // 3. Commit the auxiliary tables, and write the source's offset.
            TableState state = staged.get().writeState();
            // 4. Commit the table, with the state that names all of step 3.
            commit(staged.get(), state);
            warnOfUnknownDescriptions();
        }
        // 5. Bring the exports up to the committed version.
        TableStatus status = export(staged.map(StagedRefresh::status).orElseGet(this::skipped));
        migrateState();
        return status;
    }

    // A crash can leave more former inputs noted than there are, never fewer.
    private void commit(StagedRefresh staged, TableState state) {
        TableContext table = analysis.table();
        Lake lake = table.run().lake();
        noteFormerInputs(table);
        staged.commit(state);
        if (plan.action() instanceof RefreshAction.Rebuild
                && table.stored().exists()
                && table.spec().write().accumulates()) {
            FormerInputs.update(lake, table.node().name(), FormerInputs::rebuilt);
        }
    }

    static void noteFormerInputs(TableContext table) {
        table.outdatedState()
                .ifPresent(outdated ->
                        FormerInputs.update(table.run().lake(), table.node().name(), known -> known.with(outdated)));
    }

    // An earlier release can use the table until its first commit in this format, so the state stays until then.
    private void migrateState() {
        TableContext table = analysis.table();
        Lake lake = table.run().lake();
        var migration = new StateMigration(lake, table.node().name());
        if (migration.hasOldFolder()
                && TableState.of(lake.open(lake.table(table.node().name())))
                        .filter(state -> state.format() > 1)
                        .isPresent()) {
            table.run().streams().close(table.checkpoints());
            try {
                migration.finish();
            } catch (IOException | RuntimeException e) {
                table.warn(
                        "the rows are published, but moving its state out of the table's folder failed, and the next run tries again: "
                                + Failures.explain(e).message());
            }
        }
    }

    private AuxiliaryTables rollBack() {
        TableContext table = analysis.table();
        return AuxiliaryTables.rollBack(
                table.run().lake(), table.node().name(), table.spec().write().maintain(), table.auxiliaryTables());
    }

    /** Empty if there is nothing to commit. */
    private Optional<StagedRefresh> stage(AuxiliaryTables auxiliaryTables) {
        if (plan.action() instanceof RefreshAction.Skip) {
            AssertRecheck.ifNeeded(analysis);
            return StagedMetadata.ifChanged(analysis, plan);
        }
        RefreshInputs inputs = RefreshInputs.ingest(analysis, plan, auxiliaryTables);
        return Optional.of(
                plan.action() instanceof RefreshAction.ReplaceKeys
                        ? byKeyOrRebuilt(inputs, auxiliaryTables)
                        : StagedRows.of(analysis, plan, inputs, auxiliaryTables));
    }

    private StagedRefresh byKeyOrRebuilt(RefreshInputs inputs, AuxiliaryTables auxiliaryTables) {
        String reason;
        try {
            return StagedRows.of(analysis, plan, inputs.byKey(analysis), auxiliaryTables);
        } catch (RebuildInstead e) {
            reason = String.valueOf(e.getMessage());
        }
        // Spark's exceptions are checked ones that its methods do not declare.
        catch (Exception e) {
            if (Failures.passingCause(e).isPresent() || Failures.explain(e).reason() == Reason.EXPECTATION_FAILED) {
                throw e;
            }
            // An increment pairs rows that never met and sums parts of groups, on which an expression can throw.
            reason = "its increment failed: "
                    + analysis.table().run().values().redact(Failures.explain(e).message());
        }
        var rebuild = new RefreshPlan(
                new RefreshAction.Rebuild(reason), plan.keepsIngestedRows(), plan.appendOnly(), plan.warnings());
        return StagedRows.of(analysis, rebuild, inputs, auxiliaryTables);
    }

    private TableStatus skipped() {
        TableContext table = analysis.table();
        return table.resumed()
                ? table.previous().orElseThrow().status()
                : TableStatus.unchanged(
                        table.node().name().toString(),
                        TableStatus.State.SKIPPED,
                        plan.action().reason());
    }

    private TableStatus export(TableStatus status) {
        TableContext table = analysis.table();
        RunContext run = table.run();
        if (run.deferral().isPresent()) {
            if (!table.spec().export().isEmpty()) {
                table.warn("its exports are left out, since they may be production's");
            }
            return status;
        }
        // An export reads the committed table, and cached rows would keep their executors alive meanwhile.
        table.cache().close();
        try {
            new Exports(run.lake(), run.values(), run.buckets(), table.node(), run.warnings()).bringUpToDate();
            return status;
        } catch (TableFailure e) {
            throw new RefreshFailedException(e, status);
        }
    }

    private void warnOfUnknownDescriptions() {
        TableContext table = analysis.table();
        String layout = SpecHash.digest(Layout.of(table.spec()));
        if (table.spec().describe().isEmpty()
                || table.previous()
                        .filter(state -> state.layout().equals(layout))
                        .isPresent()) {
            return;
        }
        Descriptions.unknown(
                        table.spec(),
                        table.run()
                                .lake()
                                .open(table.run().lake().table(table.node().name()))
                                .rows())
                .forEach(table::warn);
    }
}
