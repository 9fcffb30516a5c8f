package dev.medallion.engine.transform;

import dev.medallion.api.graph.TableNode;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.transform.cast.Conversion;
import dev.medallion.engine.transform.quality.ViolationColumns;
import dev.medallion.engine.transform.step.StepContext;
import dev.medallion.engine.transform.step.Steps;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Builds the plan of a view. It has no quarantine, so a row that it would reject fails the reader. */
record ViewEvaluation(TableNode view) implements Evaluation {
    @Override
    public Dataset<Row> watch(Dataset<Row> rows, Conversion conversion) {
        return rows;
    }

    @Override
    public Dataset<Row> steps(Dataset<Row> input, SqlScope scope) {
        return Steps.apply(
                enforce(input), view.spec().stepKinds(), StepContext.of(view.spec(), scope, this::enforce, true));
    }

    @Override
    public Dataset<Row> enforce(Dataset<Row> marked) {
        return ViolationColumns.allOrFail(
                marked,
                "the view " + view.name()
                        + " has no quarantine for a row that breaks %s: %s; fix the row, or store the table by removing write.mode");
    }
}
