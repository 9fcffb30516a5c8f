package dev.medallion.benchmark;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;

/** Runs the named parts, from the root of the checkout. */
public final class Benchmark {
    private Benchmark() {}

    public static void main(String[] parts) throws Exception {
        Path scratch = Files.createTempDirectory("medallion-benchmark");
        var scores = new Scores();
        System.out.printf("%d cores, Java %s%n", Runtime.getRuntime().availableProcessors(), Runtime.version());
        try {
            var shop = new Shop(new Contenders(scratch), scores);
            for (String part : parts) {
                switch (part) {
                    case "small" -> shop.small(Shape.WIDE);
                    case "large" -> shop.large(Shape.WIDE);
                    case "narrow-small" -> shop.small(Shape.NARROW);
                    case "narrow-large" -> shop.large(Shape.NARROW);
                    case "stock" -> shop.stock();
                    case "watch" -> new WatchLoop(scratch, scores).run();
                    case "aged" -> new AgedLake(scratch, scores).run();
                    case "scale" -> shop.tenTimes();
                    case "volume" -> new Volume(new Contenders(scratch), scores).run();
                    case "cluster" -> new OnCluster(new Contenders(scratch), scores).run();
                    case "tables" -> new ManyTables(new Contenders(scratch), scores).run();
                    case "project" -> new LargeProject(new Contenders(scratch), scores).run();
                    case "python" -> new PythonTables(new Contenders(scratch), scores).run();
                    case "history" -> new HistoryCost(new Contenders(scratch), scores).run();
                    case "increments" -> new Increments(scratch, scores).againstRebuilds("delta");
                    case "iceberg-increments" -> new Increments(scratch, scores).againstRebuilds("iceberg");
                    case "many-increments" -> new Increments(scratch, scores).overSizeAndTime();
                    case "skew" -> new Skew(scores).run();
                    case "ingestion" -> new Ingestion(scratch, scores).run();
                    case "operator" -> new OperatorLoad(scores).run();
                    default ->
                        throw new IllegalArgumentException("'" + part + "' is no benchmark; see e2e/benchmark/run");
                }
            }
        } finally {
            PathUtils.deleteDirectory(scratch);
        }
        System.exit(scores.areAllMet() ? 0 : 1);
    }
}
