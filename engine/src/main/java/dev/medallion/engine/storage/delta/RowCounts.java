package dev.medallion.engine.storage.delta;

import dev.medallion.engine.spark.catalyst.Plans;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogStatistics;
import org.apache.spark.sql.catalyst.catalog.CatalogStorageFormat;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.delta.files.TahoeLogFileIndex;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.collection.immutable.Map$;
import scala.math.BigInt;

/** An optimiser rule that gives the planner a Delta table's row count from the log, as ANALYZE TABLE would from a scan. */
public final class RowCounts extends Rule<LogicalPlan> {
    /** No row takes less once it is broadcast, however well its file is compressed. */
    private static final long MIN_ROW_BYTES = 8;

    @Override
    public LogicalPlan apply(LogicalPlan plan) {
        return plan instanceof LogicalRelation scan
                        && scan.catalogTable().isEmpty()
                        && scan.relation() instanceof HadoopFsRelation files
                ? rowCount(files).map(rows -> withCount(scan, rows)).orElse(scan)
                : plan.mapChildren(this::apply);
    }

    private Optional<Long> rowCount(HadoopFsRelation files) {
        if (files.location() instanceof PrunedFileIndex listed) {
            return DeltaFiles.recordedCount(Plans.list(listed.addFiles()));
        }
        // Listing a large table's files takes a job, and only the cost-based optimiser has a use for its count.
        return conf().cboEnabled() && files.location() instanceof TahoeLogFileIndex log
                ? DeltaFiles.recordedCount(
                        new DeltaSnapshotTable(files.sparkSession(), log.deltaLog(), log.getSnapshot()).files())
                : Optional.empty();
    }

    private LogicalPlan withCount(LogicalRelation scan, long rows) {
        long stored = scan.relation().sizeInBytes();
        if (!conf().cboEnabled() && rows * MIN_ROW_BYTES <= stored) {
            return scan;
        }
        var statistics = new CatalogStatistics(
                BigInt.apply(Math.max(stored, rows * MIN_ROW_BYTES)),
                Option.apply(BigInt.apply(rows)),
                Map$.MODULE$.empty());
        var counted = new LogicalRelation(
                scan.relation(),
                scan.output(),
                Option.apply(carrying(statistics, scan.schema())),
                scan.isStreaming(),
                scan.stream());
        counted.copyTagsFrom(scan);
        return counted;
    }

    /** Spark takes a file scan's statistics only from a catalog's entry. */
    private static CatalogTable carrying(CatalogStatistics statistics, StructType schema) {
        return new CatalogTable(
                new TableIdentifier("lake"),
                CatalogTableType.EXTERNAL(),
                CatalogStorageFormat.empty(),
                schema,
                Option.empty(),
                Plans.seq(List.of()),
                Option.empty(),
                "",
                0,
                -1,
                "",
                Map$.MODULE$.empty(),
                Option.apply(statistics),
                Option.empty(),
                Option.empty(),
                Option.empty(),
                Plans.seq(List.of()),
                false,
                true,
                Map$.MODULE$.empty(),
                Option.empty());
    }
}
