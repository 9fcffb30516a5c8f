package dev.medallion.benchmark;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.engine.Engine;
import dev.medallion.engine.RunListener;
import dev.medallion.engine.Sessions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.io.file.PathUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Times whole runs of the engine against Spark's own reader, and against themselves on ten times the files. The sides
 * take turns in one JVM, so that their ratio holds on a busy machine too.
 */
public final class Ingestion {
    private static final long LARGE_FILE = 500_000_000;
    private static final int ROUNDS = 3;

    private final SparkSession spark = Sessions.start(Sessions.embedded());
    private final Path scratch;

    /** Ingests a folder into a new table under the given lake, and returns the table's folder. */
    private interface Side {
        Path ingest(Path lake);
    }

    private Ingestion(Path scratch) {
        this.scratch = scratch;
    }

    /** Takes {@code large} or {@code small} to run only that half. Exits with 1 if a target is missed. */
    public static void main(String[] halves) throws IOException {

        Path scratch = Files.createTempDirectory("medallion-benchmark");
        boolean met = true;
        try {
            Ingestion benchmark = new Ingestion(scratch);
            System.out.printf(
                    "%d cores, Java %s, Spark %s%n",
                    Runtime.getRuntime().availableProcessors(), Runtime.version(), benchmark.spark.version());
            for (String half : halves.length == 0 ? List.of("large", "small") : List.of(halves)) {
                met &= switch (half) {
                    case "large" -> benchmark.largeFile();
                    case "small" -> benchmark.smallFiles();
                    default -> throw new IllegalArgumentException("'" + half + "' is neither large nor small");
                };
            }
        } finally {
            PathUtils.deleteDirectory(scratch);
        }
        System.exit(met ? 0 : 1);
    }

    private boolean largeFile() throws IOException {
        Path warmUp = Orders.oneFile(scratch.resolve("warm-up"), LARGE_FILE / 10);
        measure(medallion(warmUp));
        measure(plainSpark(warmUp));
        Path data = Orders.oneFile(scratch.resolve("large"), LARGE_FILE);
        return compare("A 500 MB CSV, Medallion / Spark's reader", medallion(data), plainSpark(data), 1.15, true);
    }

    private boolean smallFiles() throws IOException {
        Path few = Orders.smallFiles(scratch.resolve("few"), 1000);
        Path many = Orders.smallFiles(scratch.resolve("many"), 10_000);
        measure(medallion(many));
        return compare("Small files, 10,000 / 1,000", medallion(many), medallion(few), 12, false);
    }

    private boolean compare(String name, Side subject, Side baseline, double target, boolean sameRows)
            throws IOException {
        System.out.println(name);
        List<Double> ratios = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            boolean subjectFirst = round % 2 == 0;
            Measurement first = measure(subjectFirst ? subject : baseline);
            Measurement second = measure(subjectFirst ? baseline : subject);
            Measurement ours = subjectFirst ? first : second;
            Measurement theirs = subjectFirst ? second : first;
            if (sameRows && !ours.digest().equals(theirs.digest())) {
                throw new IllegalStateException("The tables differ: " + ours.digest() + " and " + theirs.digest());
            }
            ratios.add(ours.seconds() / theirs.seconds());
            System.out.printf(
                    "  %.2f s (%,d rows) / %.2f s (%,d rows)%n",
                    ours.seconds(),
                    ours.digest().getLong(0),
                    theirs.seconds(),
                    theirs.digest().getLong(0));
        }
        double median = ratios.stream().sorted().toList().get(ROUNDS / 2);
        System.out.printf(
                "  median ratio %.2f, target at most %.2f: %s%n", median, target, median <= target ? "met" : "MISSED");
        return median <= target;
    }

    /** @param digest the number of rows, and a hash of their values */
    private record Measurement(double seconds, Row digest) {}

    private Measurement measure(Side side) throws IOException {
        Path lake = Files.createTempDirectory(scratch, "lake");
        long start = System.nanoTime();
        Path table = side.ingest(lake);
        double seconds = (System.nanoTime() - start) / 1e9;
        Row digest = spark.read()
                .format("delta")
                .load(table.toString())
                .selectExpr("count(*)", "bit_xor(xxhash64(" + Orders.COLUMNS + "))")
                .first();
        PathUtils.deleteDirectory(lake);
        return new Measurement(seconds, digest);
    }

    private Side plainSpark(Path data) {
        return lake -> {
            spark.read()
                    .option("header", true)
                    .csv(data.toString())
                    .select(
                            functions.col("*"),
                            functions.col("_metadata.file_path").as("_source_file"),
                            functions.current_timestamp().as("_ingestion_time"),
                            functions.lit("benchmark").as("_run_id"))
                    .write()
                    .format("delta")
                    .save(lake.resolve("orders").toString());
            return lake.resolve("orders");
        };
    }

    private Side medallion(Path data) {
        return lake -> {
            ObjectNode json = ApiJson.MAPPER.createObjectNode();
            json.putObject("lake").put("path", lake.toString());
            json.putArray("bronze")
                    .addObject()
                    .put("name", "orders")
                    .putObject("source")
                    .put("format", "csv")
                    .put("path", data.toString());
            PipelineSpec spec = ((SpecReader.Valid<PipelineSpec>) SpecReader.pipeline(json)).spec();
            RunRequest request = new RunRequest(
                    "benchmark", UUID.randomUUID().toString(), Instant.now(), spec, Map.of(), List.of(), List.of());
            RunReport report = new Engine(spark, scratch.toUri(), Map.of()).run(request, new Silent());
            if (report.failure() != null) {
                throw new IllegalStateException(report.failure().message());
            }
            return lake.resolve("bronze/orders");
        };
    }

    private static final class Silent implements RunListener {
        @Override
        public void progress(List<TableStatus> tables) {}

        @Override
        public void notice(String message) {
            System.err.println(message);
        }
    }
}
