package dev.medallion.cli.local;

import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.engine.base.secret.Secrets;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.SparkSessions;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** Spark inside the command's own process. */
public final class EmbeddedSpark {
    private static final Pattern CLUSTER_ONLY = Pattern.compile(
            "spark\\.(master|submit\\..*|kubernetes\\..*|dynamicAllocation\\..*|executor\\..*|eventLog\\..*|decommission\\..*|task\\.(cpus|resource\\..*))");

    private EmbeddedSpark() {}

    /** Spark starts when the engine first needs it. */
    public static Engine engine(PipelineSpec spec, URI folder, Consumer<Path> onStart) {
        Map<String, String> environment = environment(spec);
        Path log = SparkLog.start(Secrets.of(spec, environment));
        return new Engine(
                () -> {
                    onStart.accept(log);
                    return start(spec);
                },
                folder,
                environment);
    }

    static boolean isRunning() {
        return SparkSession.getDefaultSession().isDefined();
    }

    /** The next engine then starts with its own settings. */
    static void stop() {
        if (isRunning()) {
            SparkSession.getDefaultSession().get().stop();
        }
    }

    private static SparkSession start(PipelineSpec spec) {
        // Spark makes this folder even though no table is kept there, by default in the working folder.
        SparkConf conf = SparkSessions.embedded()
                .set(
                        "spark.sql.warehouse.dir",
                        SparkLog.folder().resolveSibling("warehouse").toString());
        spec.sparkConf().forEach((key, value) -> {
            if (!CLUSTER_ONLY.matcher(key).matches()) {
                conf.set(key, value);
            }
        });
        return SparkSessions.start(conf);
    }

    /** This process's variables, over those to which the spec gives a plain value. */
    private static Map<String, String> environment(PipelineSpec spec) {
        var environment = new HashMap<String, String>();
        spec.env().stream()
                .filter(variable -> variable.getValue() != null)
                .forEach(variable -> environment.put(variable.getName(), variable.getValue()));
        environment.putAll(System.getenv());
        return environment;
    }
}
