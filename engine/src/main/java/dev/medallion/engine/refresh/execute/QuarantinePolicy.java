package dev.medallion.engine.refresh.execute;

import dev.medallion.api.table.Write;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.refresh.analyze.TableAnalysis;
import dev.medallion.engine.refresh.decide.RefreshAction;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.transform.quality.ExpectationEvaluator;
import dev.medallion.engine.transform.quality.Quarantine;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a refresh does to its table's quarantine. */
record QuarantinePolicy(TableAnalysis analysis, RefreshPlan plan, RefreshInputs inputs, Dataset<Row> passed) {
    /** Empty if the quarantine stays as it is. A table with a rule that could reject rows gets one even while it is empty. */
    Optional<Change> change(
            ExpectationEvaluator evaluator, Optional<EarlierViolations> earlier, Optional<StoredTable> quarantine) {
        Optional<Dataset<Row>> rejected = evaluator.quarantined();
        if (quarantine.isPresent()
                && earlier.flatMap(EarlierViolations::quarantined).isPresent()) {
            return Optional.of(earlier.get()
                    .replacedBy(rejected.orElseGet(() -> Quarantine.empty(passed.sparkSession())), quarantine.get()));
        }
        boolean removesRows =
                (plan.rebuilds() || readsAgain() || inputs.replacingFiles().isPresent())
                        && quarantine.filter(stored -> stored.count() > 0).isPresent();
        return rejected.isPresent() || removesRows || (quarantine.isEmpty() && evaluator.evaluatedAny())
                ? Optional.of(change(rejected.orElseGet(() -> Quarantine.empty(passed.sparkSession()))))
                : Optional.empty();
    }

    private Change change(Dataset<Row> rejected) {
        if (plan.rebuilds() || (readsAgain() && readsEveryEarlierRow())) {
            return Change.overwrite(rejected);
        }
        if (readsAgain()) {
            // A row that is rejected again stays once, and one that now passes leaves.
            return Change.replace(rejected.select(Quarantine.RECORD).union(Quarantine.records(passed)), rejected);
        }
        return inputs.direct()
                .map(source -> source.inPlaceOfReplacedFiles(rejected))
                .orElse(Change.append(rejected));
    }

    /** As a run does that is repeated for a date, or that reads a snapshot. */
    private boolean readsAgain() {
        return analysis.table().spec().write().mode() != Write.Mode.APPEND
                && (plan.action() instanceof RefreshAction.RecomputeAndWrite
                        || inputs.direct()
                                .filter(source -> source.batch().contents() == SourceBatch.Contents.SNAPSHOT)
                                .isPresent());
    }

    private boolean readsEveryEarlierRow() {
        return inputs.direct().isEmpty()
                && analysis.query().followsInputs()
                && analysis.changes()
                        .inputs()
                        .appendOnly()
                        .containsAll(analysis.table().node().storedReads());
    }
}
