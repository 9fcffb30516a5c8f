package dev.medallion.engine.build;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.scope.RunValues;
import java.time.LocalDate;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;

/**
 * What the tables of one run share.
 *
 * @param refreshed the tables named for a full refresh
 * @param belowRefreshed those and all that read them
 * @param today the value of {@code current_date()}
 */
public record RunContext(
        SparkSession spark,
        RunRequest request,
        TableGraph graph,
        Lake lake,
        RunValues values,
        Set<TableName> refreshed,
        Set<TableName> belowRefreshed,
        LocalDate today,
        String jarsDigest,
        Consumer<String> notices) {}
