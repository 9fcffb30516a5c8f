package dev.medallion.benchmark;

import dev.medallion.engine.run.SparkSessions;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.delta.DeltaFolders;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;

/** What the record of a run adds to the small run. The difference of two whole runs is below their noise, so the work is timed by itself. */
record HistoryCost(Contenders sides, Scores scores) {
    private static final int EARLIER_RUNS = 2160;

    void run() throws IOException {
        sides.install(Shop.PIPELINE);
        Path landing = new ShopData(sides.folder("small"), 1000).write().folder();
        Path lake = sides.folder("lake");
        double whole = sides.medallion(Shop.PIPELINE, landing, lake).seconds();
        SparkSession spark = SparkSessions.start(SparkSessions.embedded());
        Configuration hadoop = spark.sparkContext().hadoopConfiguration();
        var opened = new Lake(new org.apache.hadoop.fs.Path(lake.toUri()), hadoop, new DeltaFolders(spark, hadoop));
        var history = new RunHistory(opened);
        RunRecord last = history.newestFirst().findFirst().orElseThrow();
        // Ninety days of hourly runs, and tables that the run has open already.
        for (int hours = 1; hours <= EARLIER_RUNS; hours++) {
            history.record(new RunRecord(
                    last.format(),
                    "earlier",
                    last.start().minus(Duration.ofHours(hours)),
                    last.end(),
                    null,
                    null,
                    last.report(),
                    last.versions()));
        }
        opened.tableFolders().forEach(table -> opened.open(opened.table(table)));

        long start = System.nanoTime();
        history.record(last);
        opened.tableFolders().forEach(table -> opened.open(opened.table(table)).tableVersion());
        history.record(last);
        history.expire(Duration.ofDays(90));
        scores.ratio("History in ms / the small run", (System.nanoTime() - start) / 1e6, whole * 1000, 0.03);
        spark.stop();
    }
}
