package dev.medallion.cli;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.engine.Engine;
import dev.medallion.engine.Sessions;
import java.net.URI;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;

/** Spark inside the command's own process. */
final class EmbeddedSpark {
    private static final Pattern CLUSTER_ONLY = Pattern.compile(
            "spark\\.(master|submit\\..*|kubernetes\\..*|dynamicAllocation\\..*|executor\\..*|eventLog\\..*|decommission\\..*|task\\.(cpus|resource\\..*))");

    private EmbeddedSpark() {}

    static Engine engine(PipelineSpec spec, URI folder) {
        // Spark makes this folder even though no table is kept there, by default in the working folder.
        SparkConf conf = Sessions.embedded()
                .set(
                        "spark.sql.warehouse.dir",
                        SparkLog.folder().resolveSibling("warehouse").toString());
        spec.sparkConf().forEach((key, value) -> {
            if (!CLUSTER_ONLY.matcher(key).matches()) {
                conf.set(key, value);
            }
        });
        return new Engine(Sessions.start(conf), folder, LocalPipeline.environment(spec));
    }
}
