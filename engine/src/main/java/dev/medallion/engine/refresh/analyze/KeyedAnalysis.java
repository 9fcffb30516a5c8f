package dev.medallion.engine.refresh.analyze;

import com.google.common.collect.Maps;
import dev.medallion.api.step.ParseJson;
import dev.medallion.api.step.Pivot;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.CostRule;
import dev.medallion.engine.refresh.decide.KeyedRefresh;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.incremental.Fold;
import dev.medallion.engine.spark.incremental.KeyedQuery;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.transform.JoinTerm;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.TableChecks;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Finds the keys by which a table can be kept, or what is in the way. */
public final class KeyedAnalysis {
    private static final String SPLIT = "; do that in a table that this one reads";

    private KeyedAnalysis() {}

    static KeyedRefresh of(TableContext table, InputTables inputs, SqlScope scope) {
        try {
            return obstacle(table, scope)
                    .map(general -> blocked(scope, general))
                    .orElseGet(() -> byInput(table, inputs, scope));
        } catch (TableFailure e) {
            throw e;
        }
        // A rebuild may well work, and if not it explains the fault itself.
        catch (Exception e) {
            return blocked(
                    scope,
                    "a query whose analysis failed (" + Failures.explain(e).message() + "); split it into two tables");
        }
    }

    private static KeyedRefresh blocked(SqlScope scope, String obstacle) {
        return new KeyedRefresh(
                List.of(), false, Maps.toMap(new TreeSet<>(scope.tables().keySet()), input -> obstacle));
    }

    private static KeyedRefresh byInput(TableContext table, InputTables inputs, SqlScope scope) {
        var obstacles = new TreeMap<String, String>();
        KeyedQuery query = query(table, inputs, scope);
        Optional<Fold> fold = fold(table, scope);
        scope.tables().keySet().stream()
                .filter(input -> fold.filter(sums -> follows(sums, input, scope, new CostRule(table.spec())))
                        .isEmpty())
                .forEach(input -> query.obstacle(input, scope::rows)
                        .or(() -> Optional.of(
                                        "keys that narrow no input, such as those of the optional side of an outer join; group by a column of the other side too")
                                .filter(any -> !query.narrowsInputs() && !new CostRule(table.spec()).isForced()))
                        .ifPresent(obstacle -> obstacles.put(input, obstacle)));
        return new KeyedRefresh(fold.map(Fold::keys).orElse(query.keys()), fold.isPresent(), obstacles);
    }

    private static boolean follows(Fold fold, String input, SqlScope scope, CostRule cost) {
        return fold.isLinearIn(input)
                || (cost.isForced()
                        && below(fold, scope).obstacle(input, scope::rows).isEmpty());
    }

    /** Row rules would have to judge a group's new row, and forget its old one, so a table that has any goes by key. */
    public static Optional<Fold> fold(TableContext table, SqlScope scope) {
        TableSpec spec = table.spec();
        return spec.source() == null
                        && table.erased().erasures().isEmpty()
                        && spec.expect().stream().noneMatch(Expectation::testsEachRow)
                        && spec.columns().isEmpty()
                        && spec.write().mode() == null
                        && spec.write().partitionBy().isEmpty()
                ? Fold.of(new TableTransform(table.node()).analyze(scope))
                : Optional.empty();
    }

    /** The query whose rows the aggregate takes. */
    public static KeyedQuery below(Fold fold, SqlScope scope) {
        Dataset<Row> rows = fold.input(scope::rows);
        return new KeyedQuery(rows, List.of(rows.columns()), Map.of());
    }

    public static KeyedQuery query(TableContext table, InputTables inputs, SqlScope scope) {
        Dataset<Row> rows = new TableTransform(table.node()).marked(new JoinTerm(Optional.empty(), scope));
        Write write = table.spec().write();
        List<String> candidates = (write.keys().isEmpty() ? Columns.visible(rows) : Columns.find(rows, write.keys()))
                .stream()
                        // A source that is read again stamps its rows anew.
                        .filter(name -> table.spec().source() == null || !Columns.INGESTION.contains(name))
                        .toList();
        var uniqueKeys = new LinkedHashMap<String, List<String>>();
        inputs.tables().keySet().stream()
                .sorted(Comparator.comparing(name -> -inputs.get(name).bytes()))
                .forEach(name -> table.run()
                        .graph()
                        .owner(name)
                        .filter(owner -> owner.name().toString().equals(name)
                                && owner.spec().write().mode() == Write.Mode.MERGE
                                && write.keys().isEmpty())
                        .ifPresent(owner ->
                                uniqueKeys.put(name, owner.spec().write().keys())));
        return new KeyedQuery(rows, candidates, uniqueKeys);
    }

    private static Optional<String> obstacle(TableContext table, SqlScope scope) {
        TableSpec spec = table.spec();
        var transform = new TableTransform(table.node());
        Dependencies used = scope.dependencies();
        var found = new LinkedHashMap<String, Boolean>();
        found.put(
                used.nondeterministic() + ", which can differ on each run; use a parameter such as :run_date",
                used.nondeterministic() != null);
        found.put(
                "_ingestion_time or _run_id in the definition of a source; use them in a table that reads this one",
                transform.dependsOnIngestion());
        found.put(
                "a write mode that keeps a record of runs; remove write.mode",
                spec.write().accumulates());
        found.put("a watermark over rows that change; read a table that only grows", spec.watermark() != null);
        found.put(
                "Python that reads rows while it builds its plan, as collect, count, toPandas, fit and rdd do; use a join or a window",
                used.hasReadRowsEarly());
        found.put("a custom step" + SPLIT, used.isOpaque());
        found.put(
                "the order of arrival, here or in a reader; give dedupe an orderBy, and merge a sequenceBy",
                table.provenance().contains(ProvenanceColumn.ARRIVAL));
        found.put("a unique that rejects rows; let it fail or warn", TableChecks.rejectsDuplicates(spec.expect()));
        found.put(
                "parseJson, which rejects rows between steps" + SPLIT,
                spec.stepKinds().stream().anyMatch(ParseJson.class::isInstance));
        found.put(
                "a pivot without values; list them",
                transform
                        .stepsWithViews()
                        .anyMatch(step ->
                                step instanceof Pivot pivot && pivot.values().isEmpty()));
        found.put(
                "columns that reject rows between sql and steps" + SPLIT,
                transform.inputName().isEmpty()
                        && transform.markedBeforeSteps(scope).isPresent());
        found.put(
                "a sorted table with an export, whose order would be lost; sort in the reader",
                !spec.export().isEmpty() && IncrementalAnalysis.arrangesRows(transform.analyze(scope)));
        return found.entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .findFirst();
    }
}
