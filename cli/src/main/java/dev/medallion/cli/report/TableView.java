package dev.medallion.cli.report;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.run.LakeReader;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.transform.quality.Quarantine;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * What the page shows of a table.
 *
 * @param status in the last run that did something; empty if that left it out
 * @param rows how many it has now
 * @param quarantine what is there now, by the rules that were broken
 */
record TableView(
        TableNode node,
        Optional<TableStatus> status,
        Optional<Long> rows,
        StructType columns,
        Map<String, Set<String>> lineage,
        List<Rejected> quarantine) {
    private static final int SAMPLES_PER_RULE = 3;
    private static final int MAX_SAMPLES = 30;
    private static final int MAX_RECORD_LENGTH = 1000;

    /**
     * @param count of all rows that broke just these rules
     * @param total of the whole quarantine
     */
    record Rejected(String rules, String record, String file, long count, long total) {}

    static TableView of(TableNode node, RunRecord run, LakeReader tables) {
        Optional<TableStatus> status = run.report().tables().stream()
                .filter(table -> table.name().equals(node.name().toString()))
                .findFirst();
        Dataset<Row> quarantine = tables.query("TABLE " + node.name().quarantine());
        return new TableView(
                node,
                status,
                tables.count(node.name()),
                columns(node, tables),
                tables.lineage(node),
                quarantine.isEmpty() ? List.of() : samples(quarantine));
    }

    private static StructType columns(TableNode node, LakeReader tables) {
        try {
            return Layout.of(node.spec())
                    .described(tables.query("TABLE " + node.name()).schema());
        } catch (TableFailure notBuilt) {
            return new StructType();
        }
    }

    private static List<Rejected> samples(Dataset<Row> quarantine) {
        long total = quarantine.count();
        return quarantine
                .select(
                        functions.array_join(col(Quarantine.VIOLATIONS), ", ").as("rules"),
                        functions
                                .left(functions.coalesce(col(Quarantine.RECORD), lit("")), lit(MAX_RECORD_LENGTH))
                                .as("record"),
                        functions.coalesce(col(Columns.SOURCE_FILE), lit("")))
                .withColumn("count", functions.count("*").over(Window.partitionBy("rules")))
                .withColumn(
                        "rank",
                        functions.row_number().over(Window.partitionBy("rules").orderBy("record")))
                .filter(col("rank").leq(SAMPLES_PER_RULE))
                .sort("rules", "rank")
                .takeAsList(MAX_SAMPLES)
                .stream()
                .map(row -> new Rejected(row.getString(0), row.getString(1), row.getString(2), row.getLong(3), total))
                .toList();
    }

    TableName name() {
        return node.name();
    }

    String state() {
        return node.isView()
                        && status.filter(table -> !table.state().isUpToDate()).isEmpty()
                ? "view"
                : status.map(table -> table.state().name().toLowerCase(Locale.ROOT))
                        .orElse("absent");
    }

    double seconds() {
        return status.map(TableStatus::seconds).orElse(0.0);
    }

    long quarantined() {
        return quarantine.isEmpty() ? 0 : quarantine.get(0).total();
    }
}
