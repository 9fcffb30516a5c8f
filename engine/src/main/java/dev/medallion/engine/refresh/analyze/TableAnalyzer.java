package dev.medallion.engine.refresh.analyze;

import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.Connector;
import dev.medallion.engine.connector.ReadRequest;
import dev.medallion.engine.connector.SourceOffset;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.InputChanges;
import dev.medallion.engine.refresh.decide.QueryProperties;
import dev.medallion.engine.refresh.decide.RefreshPolicy;
import dev.medallion.engine.refresh.decide.StoredState;
import dev.medallion.engine.refresh.decide.TableChanges;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.IncrementalInputs;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.TableChecks;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a table's state, its source and its inputs, and analyses its query. It writes nothing. */
public final class TableAnalyzer {
    private TableAnalyzer() {}

    /** @param pending tables to take in place of the stored ones, for a plan of a run that has not started */
    public static TableAnalysis analyze(TableContext table, Map<String, PendingTable> pending) {
        RunContext run = table.run();
        Dependencies dependencies = run.noDependencies();
        StoredState found = storedState(table);
        Optional<SourceInput> source =
                table.connector().filter(any -> !table.resumed()).map(connector -> read(table, connector, found));
        InputTables tables = InputTables.open(run, table.node(), table.provenance(), pending);
        InputTables inputs = source.filter(any -> found.hasIngestedRows())
                .map(batch -> tables.with(TableTransform.SOURCE, ingestedRows(table, batch)))
                .orElse(tables);
        StoredState stored = found.previous()
                .filter(state -> state.mayMixInAsserts()
                        && TableChecks.hasAsserts(table.spec().expect())
                        && !table.resumed())
                .map(state ->
                        found.with(withAssertsApart(state, table, scope(table, inputs, source, dependencies.empty()))))
                .orElse(found);

        Optional<TableState> compared = stored.previous().filter(any -> followsInputs(table));
        var changes = new TableChanges(
                table.node(),
                stored,
                stored.previous()
                        .filter(state -> !state.definition().equals(table.specHash()))
                        .isPresent(),
                compared.map(state -> dependencies.changedSince(state.values())).orElse(List.of()),
                inputChanges(table, inputs, source, compared),
                source.map(batch -> batch.changes(isMirrored(table, batch, dependencies))),
                run.isContinuous());
        var analysis = new TableAnalysis(table, inputs, source, changes, QueryProperties.UNKNOWN, dependencies);
        return RefreshPolicy.needsQuery(changes)
                ? new TableAnalysis(
                        table, inputs, source, changes, query(analysis, RefreshPolicy.needsKeys(changes)), dependencies)
                : analysis;
    }

    /** Analyses the table's query, and notes in the analysis what it depends on. */
    public static QueryProperties query(TableAnalysis analysis, boolean withKeys) {
        TableContext table = analysis.table();
        IncrementalInputs incremental = new TableTransform(table.node())
                .incrementalInputs(() -> scope(table, analysis.inputs(), analysis.source(), analysis.dependencies()));
        Write write = table.spec().write();
        if (analysis.dependencies().hasReadRowsEarly()
                && table.spec().source() != null
                && write.accumulates()
                && !write.comparesSnapshots()) {
            throw TableFailure.definition(
                    "its Python reads rows while it builds its plan, and would see only each run's new ones; move the step to a table that reads this one");
        }
        return new QueryProperties(
                incremental.leftmost(),
                incremental.all(),
                analysis.dependencies().followsInputsAndCode(),
                withKeys
                        ? Optional.of(KeyedAnalysis.of(table, analysis.inputs(), analysis.scope()))
                        : Optional.empty());
    }

    private static boolean isMirrored(TableContext table, SourceInput source, Dependencies dependencies) {
        return table.previous()
                .filter(state -> state.mirrors() != null
                        && source.mirrorDigest(table.specHash()).equals(Optional.of(state.mirrors())))
                .filter(state -> state.nondeterministic() == null
                        && dependencies.changedSince(state.values()).isEmpty())
                .filter(state -> externalChange(table, state).isEmpty())
                .isPresent();
    }

    private static InputChanges inputChanges(
            TableContext table, InputTables inputs, Optional<SourceInput> source, Optional<TableState> previous) {
        boolean refreshed =
                table.run().downstreamOfRefresh().contains(table.node().name());
        // Any other table can be recomputed, which is cheaper than comparing rows.
        boolean comparesRows = table.spec().write().mode() == Write.Mode.APPEND && !refreshed;
        return new InputChanges(
                previous.map(state -> inputs.changedSince(state.inputs(), comparesRows, state.inputsLoseRows()))
                        .orElse(Map.of()),
                inputs.appendOnly(),
                refreshed,
                inputs.bytes(Map.of()) + source.map(SourceInput::bytes).orElse(0L));
    }

    private static TableState withAssertsApart(TableState state, TableContext table, SqlScope scope) {
        Dependencies ofRows = scope.dependencies();
        ofRows.note(new TableTransform(table.node()).analyze(scope));
        return state.withAssertsApart(ofRows.used().keySet(), ofRows.nondeterministic() == null);
    }

    static SqlScope scope(
            TableContext table, InputTables inputs, Optional<SourceInput> source, Dependencies dependencies) {
        SqlScope scope = inputs.scope(table.run().values(), dependencies);
        return source.filter(any -> !inputs.tables().containsKey(TableTransform.SOURCE))
                .map(batch -> inputs.narrowed(scope, TableTransform.SOURCE, batch))
                .orElse(scope);
    }

    /** A table that takes a source's rows straight in goes by the source's offset alone. */
    private static boolean followsInputs(TableContext table) {
        return table.spec().source() == null
                || table.auxiliaryTables().present().contains(AuxiliaryTable.INGESTED);
    }

    private static StoredState storedState(TableContext table) {
        // A table that was computed from other tables has no offset that a source could go on from.
        Optional<TableState> previous =
                table.previous().filter(state -> table.spec().source() == null || state.contentKind() != null);
        return new StoredState(
                table.stored().exists(),
                previous,
                table.resumed(),
                previous.isPresent() && table.auxiliaryTables().present().contains(AuxiliaryTable.INGESTED),
                table.auxiliaryTables().lost(),
                previous.filter(any -> followsInputs(table)).flatMap(state -> externalChange(table, state)));
    }

    private static Optional<String> externalChange(TableContext table, TableState state) {
        if (table.auxiliaryTables().lost().contains(AuxiliaryTable.EVENTS)) {
            return Optional.of("its change log is missing from the lake's _medallion folder");
        }
        if (state.stream() != null && !table.checkpoints().has(state.stream())) {
            return Optional.of("the state of its stream is gone");
        }
        StoredTable stored = table.stored();
        TableVersion now = stored.tableVersion();
        return stored.since(new TableVersion(now.id(), stored.ownVersion(), now.columns()))
                        instanceof ChangesSince.Unchanged
                ? Optional.empty()
                : Optional.of("it was changed or restored outside Medallion");
    }

    private static SourceInput read(TableContext table, Connector connector, StoredState stored) {
        SourceOffset offset = stored.previous().map(SourceOffset::in).orElse(SourceOffset.START);
        return new SourceInput(
                connector.read(request(table, offset, stored)),
                table.run().request().name(),
                table.erased());
    }

    /** What the table's source gave up to this state, and no longer has. */
    public static Optional<String> goneInput(TableContext table, TableState state) {
        return table.connector().flatMap(connector -> connector.goneInput(request(table, state)));
    }

    /** For a question to the table's source about what came before or after this state. */
    public static ReadRequest request(TableContext table, TableState state) {
        return request(table, SourceOffset.in(state), storedState(table));
    }

    private static ReadRequest request(TableContext table, SourceOffset offset, StoredState stored) {
        RunContext run = table.run();
        return new ReadRequest(
                run.spark(),
                run.lake(),
                table.node().name(),
                run.values(),
                run.buckets(),
                offset,
                table.forgottenFiles(),
                table.cache(),
                table.spec().write().comparesSnapshots(),
                RefreshPolicy.reloadRules(table.spec(), stored),
                run.isContinuous(),
                table::warn);
    }

    /** The ingested rows as they will be once the batch is among them. */
    private static ReadableTable ingestedRows(TableContext table, SourceInput source) {
        ReadableTable ingested =
                table.auxiliaryTables().get(AuxiliaryTable.INGESTED).orElseThrow();
        if (source.batch().description().isEmpty()) {
            return ingested;
        }
        // An increment takes only the batch's rows, so it would miss rows that another program added.
        TableVersion read = table.previous().orElseThrow().inputs().get(TableTransform.SOURCE);
        boolean wasAddedTo = read != null && ingested.since(read) instanceof ChangesSince.Appended;
        PendingTable pending =
                PendingTable.after(ingested, source.ingestion(table.spec().write()), "had rows replaced or removed");
        return wasAddedTo
                ? new PendingTable(ingested, pending.rows(), Optional.of("was changed outside Medallion"), false)
                : pending;
    }
}
