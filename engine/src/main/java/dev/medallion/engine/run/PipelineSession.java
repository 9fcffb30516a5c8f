package dev.medallion.engine.run;

import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.api.pipeline.MavenCoordinate;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.Layer;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.Deferral;
import dev.medallion.engine.refresh.context.ExternalTables;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.action.Rename;
import dev.medallion.engine.spark.SessionSettings;
import dev.medallion.engine.spark.python.PythonSession;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.cloud.BucketProbe;
import dev.medallion.engine.storage.cloud.CloudSettings;
import dev.medallion.engine.storage.factory.Lakes;
import dev.medallion.engine.transform.stream.StreamingQueries;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A pipeline with its jars loaded and its lake open. */
final class PipelineSession implements AutoCloseable {
    private final SparkSession spark;
    private final BucketProbe buckets;
    private final Jars jars;
    private final PythonSession python;
    private final Lake lake;
    private final Optional<Lake> other;
    private final StreamingQueries streams = new StreamingQueries();
    private final ExternalTables externalTables = new ExternalTables();

    /** @param otherLake the path of a lake that is only read. The spec's catalog is then that lake's */
    PipelineSession(
            SparkSession spark,
            PipelineSpec spec,
            RunParameters values,
            BucketProbe buckets,
            Optional<String> otherLake,
            PythonSession python)
            throws IOException {
        this.python = python;
        this.spark = spark;
        CloudSettings.apply(spark.sparkContext().hadoopConfiguration(), spec.sparkConf(), values.environment());
        buckets.gcs().ifPresent(connector -> {
            spark.sparkContext().hadoopConfiguration().setClassLoader(connector.loader());
            spark.sparkContext().addJar(connector.jar().toUri().toString());
        });
        this.buckets = buckets;
        keepBuckets(spark, spec);
        List<MavenCoordinate> artifacts = spec.jars().stream()
                .flatMap(jar -> MavenCoordinate.parse(jar).stream())
                .toList();
        List<Path> jarPaths = Stream.concat(
                        spec.jarPaths().stream().map(values::path),
                        MavenJars.resolve(artifacts, new Repositories(spec.sparkConf(), values.environment())).stream())
                .toList();
        jarPaths.forEach(jar -> buckets.require(jar, "jars"));
        jars = new Jars(spark, jarPaths);
        try {
            LakeSpec own = spec.lake();
            lake = Lakes.open(
                    spark,
                    otherLake.isEmpty() ? own : new LakeSpec(own.path(), own.format(), Map.of(), null),
                    values,
                    buckets);
            other = otherLake.isEmpty()
                    ? Optional.empty()
                    : Optional.of(apart(Lakes.open(
                            spark, new LakeSpec(otherLake.get(), own.format(), own.catalog(), null), values, buckets)));
        } catch (IOException | RuntimeException e) {
            jars.close();
            throw e;
        }
    }

    // Only where it pays, since every partitioned table is then read with one task for each partition.
    private static void keepBuckets(SparkSession spark, PipelineSpec spec) {
        String setting = "spark.sql.iceberg.planning.preserve-data-grouping";
        if (!spec.sparkConf().containsKey(setting)
                && Stream.of(Layer.values())
                        .flatMap(layer -> spec.layer(layer).stream())
                        .anyMatch(table -> table.write().bucketBy() != null)) {
            spark.conf().set(setting, true);
        }
    }

    private Lake apart(Lake read) throws IOException {
        if (read.overlaps(resolved(lake))
                || lake.overlaps(resolved(read))
                || resolved(read).equals(resolved(lake))) {
            throw TableFailure.definition(
                    read.root() + " is this pipeline's own lake; give the branch another with --lake");
        }
        if (!read.root().getFileSystem(read.hadoop()).exists(new Path(read.root(), LakePaths.STATE_FOLDER))) {
            throw TableFailure.definition(
                    "there is no lake at " + read.root() + "; give the lake.path of the pipeline in production");
        }
        return read;
    }

    // A link is the same lake under another name.
    private static Path resolved(Lake lake) throws IOException {
        URI root = lake.root().toUri();
        return root.getScheme().equals("file")
                ? new Path("file", null, new File(root.getPath()).getCanonicalPath())
                : lake.root();
    }

    Lake lake() {
        return lake;
    }

    Lake otherLake() {
        return other.orElseThrow();
    }

    RunContext context(RunRequest request, RunParameters values, TableSelection selection, Consumer<String> warnings) {
        LocalDate today = LocalDate.now(SessionSettings.zone(spark));
        Optional<Deferral> deferral = other.map(read -> Deferral.to(
                read,
                selection.graph(),
                request.spec(),
                new Dependencies(values, today, jars.digest()),
                selection.refreshed()));
        return new RunContext(
                spark,
                request,
                selection.graph(),
                lake,
                deferral,
                values,
                selection.refreshed(),
                selection.downstreamOfRefresh(),
                today,
                jars.digest(),
                buckets,
                streams,
                python,
                externalTables.reopened(),
                warnings);
    }

    /** For work that moves no table, and so finds a renamed one under its earlier name. */
    RunContext readOnly(RunRequest request, RunParameters values, TableSelection selection, Consumer<String> warnings) {
        return context(request, values, selection, warnings)
                .on(lake.beforeRenames(Rename.pending(lake, selection.graph())));
    }

    /** Ends the streaming queries, which must not outlive the lock on the lake. */
    void stopStreams() {
        streams.close();
    }

    @Override
    public void close() {
        try (jars;
                lake;
                externalTables) {
            other.ifPresent(Lake::close);
        }
    }
}
