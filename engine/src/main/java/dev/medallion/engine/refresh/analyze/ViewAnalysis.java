package dev.medallion.engine.refresh.analyze;

import dev.medallion.api.graph.TableNode;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.transform.TableTransform;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Analyses a view by itself, so that a fault in it is blamed on the view and not on each reader. */
public final class ViewAnalysis {

    private ViewAnalysis() {}

    public static Dataset<Row> rows(RunContext run, TableNode view, Map<String, PendingTable> pending) {
        var transform = new TableTransform(view);
        return transform.analyze(InputTables.open(run, view, transform.provenanceNeeded(), pending)
                .scope(run.values(), run.noDependencies()));
    }
}
