package dev.medallion.engine.refresh.context;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.spark.python.PythonSession;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.s3.BucketProbe;
import dev.medallion.engine.transform.stream.StreamingQueries;
import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;

/**
 * What the tables of one run, or of one batch of a continuous run, share.
 *
 * @param refreshed the tables named for a full refresh
 * @param downstreamOfRefresh those and all that read them
 * @param today the value of {@code current_date()}
 *
 */
public record RunContext(
        SparkSession spark,
        RunRequest request,
        TableGraph graph,
        Lake lake,
        Optional<Deferral> deferral,
        RunParameters values,
        Set<TableName> refreshed,
        Set<TableName> downstreamOfRefresh,
        LocalDate today,
        String jarsDigest,
        BucketProbe buckets,
        StreamingQueries streams,
        PythonSession python,

        Consumer<String> warnings) {

    public boolean isContinuous() {
        return request.spec().runsContinuously();
    }

    public boolean defers(TableName table) {
        return deferral.filter(other -> other.tables().contains(table)).isPresent();
    }

    /** The lake from which a table is read. */
    public Lake lakeOf(TableName table) {
        return defers(table) ? deferral.orElseThrow().lake() : lake;
    }

    /** One that has gathered nothing yet. */
    public Dependencies noDependencies() {
        return new Dependencies(values, today, jarsDigest);
    }
}
