package dev.medallion.engine.refresh;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.analyze.ViewAnalysis;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.refresh.decide.RefreshPolicy;
import dev.medallion.engine.refresh.execute.TableWriter;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.transform.Descriptions;
import java.util.Map;
import java.util.Optional;

/** Brings one table and its exports up to date. */
public final class TableRefresh {
    private static final int MAX_TRIES = 4;

    private TableRefresh() {}

    public static RefreshResult run(RunContext run, TableNode node) {
        if (node.isView()) {
            Descriptions.unknown(node.spec(), ViewAnalysis.rows(run, node, Map.of()))
                    .forEach(line -> run.warnings().accept(node.name() + ": " + line));
            return new RefreshResult(
                    TableStatus.unchanged(node.name().toString(), TableStatus.State.SKIPPED, TableStatus.VIEW), 0);
        }
        for (int tries = 1; ; tries++) {
            try (var cache = new CheckpointedRows()) {
                return attempt(TableContext.open(run, node, cache));
            }
            // Spark's exceptions are checked ones that its methods do not declare.
            catch (Exception e) {
                Optional<String> passing = Failures.passingCause(e);
                if (tries == MAX_TRIES || passing.isEmpty()) {
                    throw e;
                }
                run.warnings().accept(node.name() + ": " + passing.get() + "; starting the table again");
            }
        }
    }

    private static RefreshResult attempt(TableContext table) {
        TableAnalysis analysis = TableAnalyzer.analyze(table, Map.of());
        RefreshPlan plan =
                RefreshPolicy.decide(analysis.changes(), analysis.query()).unlessRefused();
        plan.warnings().forEach(table::warn);
        TableStatus status = new TableWriter(analysis, plan).write();
        return new RefreshResult(
                status,
                analysis.source().map(source -> source.batch().backlog()).orElse(0L));
    }
}
