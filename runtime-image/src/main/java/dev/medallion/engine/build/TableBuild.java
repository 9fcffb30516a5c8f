package dev.medallion.engine.build;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.frame.HeldRows;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.progress.Definition;
import dev.medallion.engine.progress.Progress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Brings one table up to date. */
public final class TableBuild {
    private static final int MOST_TRIES = 4;

    private TableBuild() {}

    /** Returns what was done, or throws and has published nothing. */
    public static TableStatus run(RunContext run, TableNode node) {
        for (int tries = 1; ; tries++) {
            try (var held = new HeldRows()) {
                return attempt(Standing.open(run, node, held));
            }
            // Spark's exceptions are checked ones that its methods do not declare.
            catch (Exception e) {
                if (tries == MOST_TRIES || !Failures.lostHeldRows(e)) {
                    throw e;
                }
                run.notices()
                        .accept(node.name()
                                + ": an executor was lost with rows that were being written; starting the table again");
            }
        }
    }

    private static TableStatus attempt(Standing table) {
        Plan plan = new Planner(table).plan();
        return plan.work() instanceof Work.Skip ? skip(table, plan) : new Publication(table, plan).run();
    }

    private static TableStatus skip(Standing table, Plan plan) {
        Progress previous = table.previous().orElseThrow();
        if (table.resumed()) {
            return previous.status();
        }
        if (plan.work().equals(Work.Skip.KEPT)) {
            table.notice(plan.work().reason());
        }
        Layout layout = Layout.of(table.spec());
        boolean laidOutAnew = !previous.layout().equals(Definition.digest(layout));
        Optional<Intake> touched = plan.intake().filter(Intake::ledgerChanged);
        String position =
                plan.intake().flatMap(intake -> intake.position().get()).orElse(previous.position());
        if (laidOutAnew || touched.isPresent() || !Objects.equals(position, previous.position())) {
            Progress progress = previous.refreshed(
                    Definition.digest(layout),
                    touched.map(intake -> intake.ledger().get()).orElse(previous.ledger()),
                    position);
            Dataset<Row> none = table.run()
                    .spark()
                    .createDataFrame(List.<Row>of(), table.stored().rows().schema());
            table.stored().stage(Change.append(none), layout).commit(ApiJson.write(progress));
        }
        return new TableStatus(
                table.node().name().toString(),
                laidOutAnew ? TableStatus.State.SUCCEEDED : TableStatus.State.SKIPPED,
                TableStatus.Strategy.UNCHANGED,
                0,
                0,
                0,
                0,
                0,
                Map.of(),
                null,
                laidOutAnew ? "only its storage settings changed" : plan.work().reason());
    }
}
