package dev.medallion.benchmark;

import dev.medallion.engine.run.SparkSessions;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;

/** 50 GB through a merge, a skewed join and a window in a heap of 4 GB, against 5 GB. */
record Volume(Contenders sides, Scores scores) {
    private static final Path PIPELINE = Path.of("e2e/benchmark/events.yaml");
    private static final long EVENTS = Long.getLong("benchmark.events", 50_000_000);

    void run() throws IOException {
        sides.install(Shop.PIPELINE);
        double tenth = seconds(EVENTS / 10);
        scores.ratio("Ten times the events / a tenth", seconds(EVENTS), tenth, 11.5);
    }

    private double seconds(long events) throws IOException {
        var data = new EventData(sides.folder("events"), events);
        System.out.printf(
                "%,d events are %,d bytes, and %,d on disk%n",
                events, data.write(), PathUtils.sizeOfDirectory(data.folder()));
        Path lake = sides.folder("lake");
        Contenders.Result run = sides.medallion(PIPELINE, data.folder(), lake);
        System.out.print(run.output().substring(run.output().indexOf("TABLE")).indent(2));
        Scores.requireEqual(
                "Gold and the generator's totals",
                SparkSessions.start(SparkSessions.embedded())
                        .read()
                        .format("delta")
                        .load(lake + "/gold/by_country")
                        .orderBy("country")
                        .collectAsList()
                        .stream()
                        .map(row -> new EventData.Totals(row.getInt(0), row.getLong(1), row.getLong(2), row.getLong(3)))
                        .toList(),
                data.totals());
        System.out.printf("  The lake has %,d bytes%n", PathUtils.sizeOfDirectory(lake));
        PathUtils.deleteDirectory(data.folder());
        PathUtils.deleteDirectory(lake);
        return run.seconds();
    }
}
