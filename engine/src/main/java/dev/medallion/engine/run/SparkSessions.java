package dev.medallion.engine.run;

import dev.medallion.engine.spark.catalyst.FirstOfEach;
import dev.medallion.engine.spark.catalyst.NegativeZeroFilters;
import dev.medallion.engine.spark.sql.BindNames;
import dev.medallion.engine.spark.sql.GatewayScope;
import dev.medallion.engine.storage.delta.ConditionalLogStore;
import dev.medallion.engine.storage.delta.RowCounts;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** Starts Spark as the engine needs it. */
public final class SparkSessions {
    private static final Map<String, String> DEFAULTS = Map.of(
            "spark.app.name",
            "medallion",
            "spark.sql.session.timeZone",
            "UTC",
            "spark.sql.catalog.spark_catalog",
            "org.apache.spark.sql.delta.catalog.DeltaCatalog",
            "spark.sql.parquet.outputTimestampType",
            "TIMESTAMP_MICROS",
            "spark.sql.datetime.java8API.enabled",
            "true",
            "spark.sql.dataFrameQueryContext.enabled",
            "false",
            "spark.sql.artifact.isolation.enabled",
            "false",
            "spark.ui.showConsoleProgress",
            "false",
            "spark.databricks.delta.snapshotPartitions",
            "2",
            // write.maintain.retain is the user's explicit choice, and the lake has one writer at a time.
            "spark.databricks.delta.retentionDurationCheck.enabled",
            "false");
    private static final String EXTENSIONS = "io.delta.sql.DeltaSparkSessionExtension";

    private SparkSessions() {}

    /** Starts a session with the engine's defaults under the given settings. */
    public static SparkSession start(SparkConf conf) {
        DEFAULTS.forEach(conf::setIfMissing);
        // Tables repeat each other's generated code, far more of it than Spark keeps by default.
        conf.setIfMissing("spark.sql.codegen.cache.maxEntries", "1000");
        // Up to here the checksum lists a table's files, which spares each commit and scan a replay of the log.
        conf.setIfMissing("spark.databricks.delta.allFilesInCrc.thresholdNumFiles", "500");
        // The rule throws on a correlated subquery over UNION ALL (SPARK-59042). Columns are pruned without it.
        conf.setIfMissing(
                "spark.sql.optimizer.excludedRules",
                "org.apache.spark.sql.catalyst.optimizer.PushProjectionThroughUnion");
        // Delta's parser drops the arguments of spark.sql, which this has Spark bind after parsing.
        conf.setIfMissing("spark.sql.legacy.parameterSubstitution.constantsOnly", "true");
        // A Python worker that crashes then says so, which tells it from one that was killed for memory.
        conf.setIfMissing("spark.python.worker.faulthandler.enabled", "true");
        // Vectored reads happen on other threads, where Spark does not count their bytes.
        conf.setIfMissing("spark.hadoop.parquet.hadoop.vectored.io.enabled", "false");
        conf.setIfMissing("spark.delta.logStore.s3a.impl", ConditionalLogStore.class.getName());
        // Spark would replace ${...} in a query, also inside a string, with a setting, a secret or nothing.
        conf.set("spark.sql.variable.substitute", "false");
        String own = conf.get("spark.sql.extensions", "");
        conf.set("spark.sql.extensions", own.isEmpty() ? EXTENSIONS : EXTENSIONS + "," + own);
        return SparkSession.builder()
                .config(conf)
                .withExtensions(extensions -> {
                    extensions.injectHintResolutionRule(session -> new BindNames());
                    extensions.injectPreCBORule(session -> new GatewayScope.NoteRowReads());
                    extensions.injectPreCBORule(session -> new RowCounts());
                    extensions.injectOptimizerRule(session -> new NegativeZeroFilters());
                    extensions.injectPlannerStrategy(session -> new FirstOfEach());
                    return scala.runtime.BoxedUnit.UNIT;
                })
                .getOrCreate();
    }

    /** Settings for Spark inside this process, on all of this machine's cores and reachable from nowhere else. */
    public static SparkConf embedded() {
        String partitions = String.valueOf(2 * Runtime.getRuntime().availableProcessors());
        return new SparkConf()
                .setMaster("local[*,2]")
                .set("spark.ui.enabled", "false")
                .set("spark.sql.ui.explainMode", "simple")
                .set("spark.sql.ui.retainedExecutions", "10")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.sql.shuffle.partitions", partitions)
                .set("spark.sql.sources.parallelPartitionDiscovery.parallelism", partitions)
                .set("spark.databricks.delta.snapshotPartitions", "1");
    }
}
