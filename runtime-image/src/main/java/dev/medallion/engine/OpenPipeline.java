package dev.medallion.engine;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.engine.build.RunContext;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.s3.Buckets;
import dev.medallion.engine.s3.S3Settings;
import dev.medallion.engine.scope.RunValues;
import dev.medallion.engine.spelling.Spellings;
import dev.medallion.engine.stream.Streams;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A pipeline with its jars loaded and its lake open. */
final class OpenPipeline implements AutoCloseable {
    private final SparkSession spark;
    private final Buckets buckets;
    private final Jars jars;
    private final Lake lake;
    private final Streams streams = new Streams();

    OpenPipeline(SparkSession spark, PipelineSpec spec, RunValues values, Buckets buckets) throws IOException {
        this.spark = spark;
        S3Settings.apply(spark.sparkContext().hadoopConfiguration(), spec.sparkConf(), values.environment());
        this.buckets = buckets;
        List<Path> jarPaths = spec.jars().stream().map(values::path).toList();
        jarPaths.forEach(jar -> buckets.require(jar, "jars"));
        jars = new Jars(spark, jarPaths);
        try {
            lake = Lakes.open(spark, spec, values, buckets);
        } catch (IOException | RuntimeException e) {
            jars.close();
            throw e;
        }
    }

    Lake lake() {
        return lake;
    }

    String jarsDigest() {
        return jars.digest();
    }

    RunContext context(RunRequest request, RunValues values, Selection selection, Consumer<String> notices) {
        return new RunContext(
                spark,
                request,
                selection.graph(),
                lake,
                values,
                selection.refreshed(),
                selection.belowRefreshed(),
                LocalDate.now(Spellings.sessionZone(spark)),
                jars.digest(),
                buckets,
                streams,
                new AtomicLong(),
                notices);
    }

    /** Ends the streaming queries, which must not outlive the lock on the lake. */
    void stopStreams() {
        streams.close();
    }

    @Override
    public void close() {
        try (jars) {
            lake.close();
        }
    }
}
