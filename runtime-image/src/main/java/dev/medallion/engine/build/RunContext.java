package dev.medallion.engine.build;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.s3.Buckets;
import dev.medallion.engine.scope.RunValues;
import dev.medallion.engine.stream.Streams;
import java.time.LocalDate;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;

/**
 * What the tables of one run, or of one batch of a continuous run, share.
 *
 * @param refreshed the tables named for a full refresh
 * @param belowRefreshed those and all that read them
 * @param today the value of {@code current_date()}
 * @param backlog is told how many messages a source leaves for later batches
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
        Buckets buckets,
        Streams streams,
        AtomicLong backlog,
        Consumer<String> notices) {
    RunContext on(Lake other) {
        return new RunContext(
                spark,
                request,
                graph,
                other,
                values,
                refreshed,
                belowRefreshed,
                today,
                jarsDigest,
                buckets,
                streams,
                backlog,
                notices);
    }

    public boolean isContinuous() {
        return request.spec().runsContinuously();
    }
}
