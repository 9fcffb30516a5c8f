package dev.medallion.engine.refresh.execute;

import static java.util.Objects.requireNonNull;

import dev.medallion.engine.base.types.ExactWidening;
import dev.medallion.engine.refresh.analyze.InputTables;
import dev.medallion.engine.refresh.analyze.SourceInput;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.spark.RowDifference;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.ComputedRows;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.transform.JoinTerm;
import dev.medallion.engine.transform.TableTransform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The rows that a refresh computes on.
 *
 * @param direct a source's batch, if its rows go straight into the table
 * @param newRows the inputs of an increment, with just their new rows, or those of the touched keys
 * @param keyed the keys to replace, if not the whole result or what new rows add to it
 */
record RefreshInputs(
        InputTables tables, Optional<SourceInput> direct, Map<String, Scan> newRows, Optional<KeyedIncrement> keyed) {
    Optional<TouchedKeys> touched() {
        return keyed.map(
                increment -> increment instanceof KeyedIncrement.Recomputed recomputed ? recomputed.touched() : null);
    }

    /** A batch that the table keeps is committed to its ingested rows here, since the result is computed from those. */
    static RefreshInputs ingest(TableAnalysis analysis, RefreshPlan plan, AuxiliaryTables auxiliaryTables) {
        if (!plan.keepsIngestedRows()) {
            return direct(analysis, plan);
        }
        SourceInput source = analysis.source().orElseThrow();
        var changed = new HashMap<>(analysis.changes().inputs().changed());
        StoredTable ingested;
        if (analysis.changes().stored().hasIngestedRows()) {
            ingested = auxiliaryTables.get(AuxiliaryTable.INGESTED).orElseThrow();
            if (source.batch().description().isPresent()) {
                TableVersion before = ingested.tableVersion();
                Change change = source.ingestion(analysis.table().spec().write());
                if (!(change.removal() instanceof Change.Everything)) {
                    change = new Change(ExactWidening.fit(change.rows(), ingested.rows()), change.removal());
                }
                ingested = auxiliaryTables.commit(AuxiliaryTable.INGESTED, change);
                changed.put(TableTransform.SOURCE, orNoRows(ingested.since(before), ingested));
            }
        } else {
            ingested = auxiliaryTables.commit(AuxiliaryTable.INGESTED, Change.overwrite(source.rows()));
        }
        return new RefreshInputs(
                analysis.inputs().with(TableTransform.SOURCE, ingested),
                Optional.empty(),
                newRows(plan, changed),
                Optional.empty());
    }

    /** The inputs of a table that takes its source's rows straight in, or has no source. */
    static RefreshInputs direct(TableAnalysis analysis, RefreshPlan plan) {
        return new RefreshInputs(
                analysis.inputs(),
                analysis.source(),
                analysis.source()
                        .map(batch -> Map.<String, Scan>of(TableTransform.SOURCE, batch))
                        .orElseGet(
                                () -> newRows(plan, analysis.changes().inputs().changed())),
                Optional.empty());
    }

    /** These inputs, narrowed to the keys that their changes touch. */
    RefreshInputs byKey(TableAnalysis analysis) {
        KeyedIncrement increment = KeyedIncrement.of(analysis.with(tables));
        var read = new TreeMap<>(newRows);
        read.putAll(increment.read());
        return new RefreshInputs(tables, direct, read, Optional.of(increment));
    }

    // A batch of files that have only a header adds nothing.
    private static ChangesSince orNoRows(ChangesSince changes, StoredTable table) {
        return changes instanceof ChangesSince.Unchanged
                ? new ChangesSince.Appended(new NoRows(table), false)
                : changes;
    }

    private static Map<String, Scan> newRows(RefreshPlan plan, Map<String, ChangesSince> changed) {
        if (!(plan.action() instanceof RefreshAction.Increment increment)) {
            return Map.of();
        }
        var added = new TreeMap<String, Scan>();
        for (String input : increment.inputs()) {
            if (!(changed.get(input) instanceof ChangesSince.Appended appended)) {
                throw new IllegalStateException(input + " did more than gain rows");
            }
            added.put(input, appended.added());
        }
        return added;
    }

    /** All the rows of each input, and a source's new ones. */
    SqlScope wholeScope(RunParameters parameters, Dependencies dependencies) {
        SqlScope scope = tables.scope(parameters, dependencies);
        return direct.map(batch -> tables.narrowed(scope, TableTransform.SOURCE, batch))
                .orElse(scope);
    }

    /**
     * Each input's new rows meet all rows of the inputs before it and the old rows of those after it, so each pair meets
     * once. Old rows are costly to find, so the largest input is first.
     */
    List<JoinTerm> terms(SqlScope whole, TableTransform transform) {
        if (touched().isPresent()) {
            return List.of(touched().orElseThrow().in(whole, newRows));
        }
        List<String> inputs = newRows.keySet().stream()
                .sorted(Comparator.comparing(transform::joinsInStep)
                        .thenComparing(name -> -tables.get(name).bytes()))
                .toList();
        var terms = new ArrayList<JoinTerm>();
        for (int i = 0; i < inputs.size(); i++) {
            SqlScope scope = tables.narrowed(whole, inputs.get(i), requireNonNull(newRows.get(inputs.get(i))));
            for (String later : inputs.subList(i + 1, inputs.size())) {
                Dataset<Row> old = RowDifference.onAllColumns(
                                requireNonNull(newRows.get(later)).rows(),
                                tables.get(later).rows())
                        .added();
                scope = tables.narrowed(scope, later, new ComputedRows(old));
            }
            terms.add(new JoinTerm(Optional.of(inputs.get(i)), scope));
        }
        return terms.isEmpty() ? List.of(new JoinTerm(Optional.empty(), whole)) : terms;
    }

    /** What a write mode made from nothing, as a change of the stored rows. */
    Change inPlaceOfTouchedKeys(Change change) {
        return touched().map(keys -> Change.patch(keys.keys(), change.rows())).orElse(change);
    }

    long count(String input) {
        return newRows.containsKey(input)
                ? newRows.get(input).count()
                : tables.get(input).count();
    }

    /** Empty where the rows are counted on their way through: a source's, and those of a query that names no table. */
    OptionalLong rowsRead(TableTransform transform) {
        Set<String> inputs = transform.mainInputs();
        return inputs.isEmpty() || (keyed.isEmpty() && transform.inputName().isPresent())
                ? OptionalLong.empty()
                : OptionalLong.of(inputs.stream().mapToLong(this::count).sum());
    }

    long bytes() {
        return tables.bytes(newRows);
    }

    /** The batch, if old rows of some of its files have to go. */
    Optional<SourceInput> replacingFiles() {
        return direct.filter(source -> !source.batch().replacedFiles().isEmpty());
    }

    private record NoRows(Scan columnsOf) implements Scan {
        @Override
        public Dataset<Row> rows() {
            return columnsOf.rows().limit(0);
        }

        @Override
        public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
            return columnsOf.rowsWithProvenance(wanted).limit(0);
        }

        @Override
        public long count() {
            return 0;
        }

        @Override
        public long bytes() {
            return 0;
        }
    }
}
