package dev.medallion.engine.refresh;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPolicy;
import dev.medallion.engine.refresh.execute.RebuiltRows;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.Quarantine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Compares a table with a rebuild from its source, or from the tables that it reads as they are stored. So a difference
 * shows in the table where it arose, and not in all its readers. Nothing is written.
 */
public record Verifier(RunContext run) {
    public Verdict verify(TableNode node) {
        if (node.isView()) {
            return new Verdict.NotComparable(TableStatus.VIEW);
        }
        try (var cache = new CheckpointedRows()) {
            return verify(TableContext.open(run, node, cache));
        }
        // Spark's exceptions are checked ones that its methods do not declare.
        catch (Exception e) {
            Failure failure = Failures.explain(e);
            return new Verdict.Failed(new Failure(failure.reason(), run.values().redact(failure.message())));
        }
    }

    private Verdict verify(TableContext table) {
        if (table.previous().isEmpty()) {
            return new Verdict.Differs(
                    List.of(new Verdict.Difference("it is not in the lake", List.of())), Optional.of("first build"));
        }
        TableAnalysis rebuild = TableAnalyzer.analyze(table.fromScratch(), Map.of());
        Optional<String> obstacle = whyNotComparable(rebuild, table.previous().get());
        if (obstacle.isPresent()) {
            return new Verdict.NotComparable(obstacle.get());
        }
        RebuiltRows rebuilt = RebuiltRows.of(rebuild);
        var differences = new ArrayList<>(RowComparison.ofTable(table.stored().rows(), rebuilt.table()));
        Dataset<Row> rejected = table.auxiliaryTables()
                .get(AuxiliaryTable.QUARANTINE)
                .map(Scan::rows)
                .orElseGet(() -> Quarantine.empty(run.spark()));
        differences.addAll(RowComparison.ofQuarantine(rejected, rebuilt.quarantine()));
        return differences.isEmpty()
                ? new Verdict.Equal(table.stored().count())
                : new Verdict.Differs(differences, pendingWork(table));
    }

    private static Optional<String> whyNotComparable(TableAnalysis rebuild, TableState state) {
        TableSpec spec = rebuild.table().spec();
        if (spec.watermark() != null) {
            return Optional.of("which rows are late for its watermark depends on the batches");
        }
        if (state.nondeterministic() != null) {
            return Optional.of("it uses " + state.nondeterministic() + ", which can differ on each run");
        }
        if (new TableTransform(rebuild.table().node()).dependsOnIngestion()) {
            return Optional.of("it depends on when its rows were ingested");
        }
        if (RefreshPolicy.recordsRuns(rebuild.changes(), rebuild.query())) {
            return Optional.of("its write mode keeps a record of earlier runs");
        }
        return rebuild.dependencies().changedSince(state.values()).stream()
                .filter(value -> !Dependencies.isCode(value))
                .findFirst()
                .map(value -> "its last run had another value for " + value);
    }

    private static Optional<String> pendingWork(TableContext table) {
        TableAnalysis analysis = TableAnalyzer.analyze(table, Map.of());
        RefreshAction action =
                RefreshPolicy.decide(analysis.changes(), analysis.query()).action();
        return action instanceof RefreshAction.Skip ? Optional.empty() : Optional.of(action.reason());
    }
}
