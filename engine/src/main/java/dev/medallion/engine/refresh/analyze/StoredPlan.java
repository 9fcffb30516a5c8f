package dev.medallion.engine.refresh.analyze;

import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ComputedRows;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.transform.TableTransform;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A table's definition over what the lake holds. Analysing it ingests nothing. */
public final class StoredPlan {
    private StoredPlan() {}

    /** For a source, its ingested rows stand in; if it keeps none, its own rows or the source's columns. */
    public static Optional<Dataset<Row>> of(TableContext table) {
        RunContext run = table.run();
        var transform = new TableTransform(table.node());
        InputTables inputs = InputTables.open(run, table.node(), transform.provenanceNeeded(), Map.of());
        SqlScope scope = inputs.scope(run.values(), run.noDependencies());
        if (table.spec().source() == null) {
            return Optional.of(transform.analyze(scope));
        }
        return sourceRows(table)
                .map(rows -> transform.analyze(inputs.narrowed(scope, TableTransform.SOURCE, new ComputedRows(rows))));
    }

    public static Optional<Dataset<Row>> sourceRows(TableContext table) {
        return table.auxiliaryTables()
                .get(AuxiliaryTable.INGESTED)
                .map(Scan::rows)
                .or(() -> Optional.of(table.stored().rows())
                        .filter(any -> table.spec().columns().isEmpty()
                                && table.spec().steps().isEmpty()
                                && table.spec().write().keys().isEmpty()))
                .or(() -> {
                    // The source may be unreachable, and nothing here may depend on it.
                    try {
                        return TableAnalyzer.analyze(table, Map.of())
                                .source()
                                .map(batch -> batch.rows().limit(0));
                    } catch (TableFailure e) {
                        return Optional.empty();
                    }
                });
    }
}
