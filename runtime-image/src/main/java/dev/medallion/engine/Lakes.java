package dev.medallion.engine;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.engine.delta.DeltaVersion;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.scope.RunValues;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Opens a pipeline's lake in its table format. */
final class Lakes {
    private Lakes() {}

    static Lake open(SparkSession spark, PipelineSpec spec, RunValues values) throws IOException {
        SparkSession.setActiveSession(spark);
        Configuration hadoop = spark.sessionState().newHadoopConf();
        Path root = values.path(spec.lake().path());
        return new Lake(
                root.getFileSystem(hadoop).makeQualified(root), hadoop, folder -> DeltaVersion.latest(spark, folder));
    }
}
