package dev.medallion.benchmark;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs Medallion and its baselines, each as a whole process with a heap of 4 GB. */
final class Contenders {
    private static final Path CHECKOUT = Path.of("").toAbsolutePath();
    private static final Path LOGGING = CHECKOUT.resolve("e2e/benchmark/log4j2.properties");
    private static final String HEAP = "4g";
    private static final String CLASS_LOG = "classes.log";
    private final Path scratch;
    private Path tunedLauncher;

    Contenders(Path scratch) {
        this.scratch = scratch;
    }

    /** A finished process, and the folders of its silver and gold tables. */
    record Result(double seconds, String output, String format, Path silver, Path gold) {}

    record Timed(double seconds, String output) {}

    Timed command(Object... arguments) throws IOException {
        List<String> words = Stream.concat(Stream.of(CHECKOUT.resolve("medallion")), Stream.of(arguments))
                .map(String::valueOf)
                .toList();
        long start = System.nanoTime();
        String output = execute(withHeap(new ProcessBuilder(words)));
        return new Timed((System.nanoTime() - start) / 1e9, output);
    }

    /** Runs a PySpark script in the tuned job's JVM, as spark-submit would start it. */
    Timed tunedScript(Object... arguments) throws IOException {
        ProcessBuilder command = tunedCommand(scratch, scratch);
        command.command(Stream.concat(Stream.of(tunedLauncher, "run", "python"), Stream.of(arguments))
                .map(String::valueOf)
                .toList());
        long start = System.nanoTime();
        String output = execute(command.directory(scratch.toFile()));
        return new Timed((System.nanoTime() - start) / 1e9, output);
    }

    Path folder(String name) throws IOException {
        return Files.createTempDirectory(scratch, name);
    }

    /** Has Medallion and the tuned job make their class archives, as on installing, and checks that the JVM maps them. */
    void install(Path pipeline) throws IOException {
        if (tunedLauncher == null) {
            tunedLauncher = TunedLauncher.install(folder("launcher"));
            Path landing = new ShopData(folder("installing"), 1000).write().folder();
            requireClassArchive("Medallion", medallionCommand(pipeline, landing, folder("lake")));
            requireClassArchive("The tuned job", tunedCommand(landing, folder("tuned")));
        }
    }

    // The launcher and the JVM both carry on in silence without an archive.
    private void requireClassArchive(String side, ProcessBuilder command) throws IOException {
        command.environment()
                .merge(
                        "MEDALLION_JAVA_OPTS",
                        " -Xlog:class+load:file=" + CLASS_LOG + ":none:filecount=0",
                        String::concat);
        execute(command.directory(scratch.toFile()));
        List<String> loaded = Files.readAllLines(scratch.resolve(CLASS_LOG));
        Files.delete(scratch.resolve(CLASS_LOG));
        List<String> mapped = loaded.stream()
                .filter(line -> line.contains(" source: shared objects file"))
                .toList();
        if (mapped.stream().noneMatch(line -> line.startsWith("org.apache.spark.SparkContext "))) {
            throw new IllegalStateException(side + " does not load Spark from a class archive");
        }
        System.out.printf("%s maps %,d of %,d classes from its archive%n", side, mapped.size(), loaded.size());
    }

    Result medallion(Path pipeline, Path landing, Path lake) throws IOException {
        return inDelta(medallionCommand(pipeline, landing, lake), lake);
    }

    /** Needs {@link #install} first. */
    Result tuned(ShopData data, Path lake) throws IOException {
        ProcessBuilder command = tunedCommand(data.folder(), lake);
        command.environment()
                .merge(
                        "MEDALLION_JAVA_OPTS",
                        " -Dbenchmark.merges=true -Dbenchmark.shape=" + data.shape(),
                        String::concat);
        return inDelta(command, lake);
    }

    /** DuckDB, which writes plain Parquet and checks nothing. */
    Result limit(ShopData data) throws IOException {
        Path lake = folder("limit");
        return run(
                new ProcessBuilder(
                        System.getenv("LIMIT") + "/bin/python",
                        CHECKOUT.resolve("e2e/benchmark/peer/limit.py").toString(),
                        data.folder().toString(),
                        lake.toString(),
                        String.join(";", data.shape().typed),
                        data.shape().valid(),
                        data.shape().gold),
                "parquet",
                lake.resolve("silver.parquet"),
                lake.resolve("gold.parquet"));
    }

    private static ProcessBuilder medallionCommand(Path pipeline, Path landing, Path lake) {
        return withHeap(new ProcessBuilder(
                CHECKOUT.resolve("medallion").toString(),
                "run",
                pipeline.toAbsolutePath().toString(),
                "--lake",
                lake.toString(),
                "--param",
                "landing=" + landing));
    }

    private ProcessBuilder tunedCommand(Path landing, Path lake) {
        ProcessBuilder command =
                withHeap(new ProcessBuilder(tunedLauncher.toString(), "run", landing.toString(), lake.toString()));
        // The launcher splits its options at spaces, which a URI does not have.
        command.environment()
                .merge("MEDALLION_JAVA_OPTS", " -Dlog4j2.configurationFile=" + LOGGING.toUri(), String::concat);
        command.environment().put("XDG_CACHE_HOME", scratch.resolve("cache").toString());
        return command;
    }

    static ProcessBuilder withHeap(ProcessBuilder launcher) {
        launcher.environment().put("MEDALLION_JAVA_OPTS", "-Xmx" + HEAP);
        return launcher;
    }

    Result handWritten(String kind, Path landing) throws IOException {
        Path lake = folder(kind);
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> CHECKOUT.resolve(entry).toString())
                .collect(Collectors.joining(File.pathSeparator));
        return inDelta(
                new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin/java").toString(),
                        "@" + CHECKOUT.resolve("engine/src/main/jvm/spark.args"),
                        "-Xmx" + HEAP,
                        "-Dlog4j2.configurationFile=" + LOGGING,
                        "-cp",
                        classPath,
                        HandWritten.class.getName(),
                        kind,
                        landing.toString(),
                        lake.toString()),
                lake);
    }

    Result peer(Path landing) throws IOException {
        Path project = folder("peer");
        Path bin = Path.of(System.getenv("PEER"), "bin");
        Files.copy(
                CHECKOUT.resolve("e2e/benchmark/peer/shop.py"),
                Files.createDirectory(project.resolve("tables")).resolve("shop.py"));
        Files.writeString(
                project.resolve("spark-pipeline.yml"),
                "{name: shop, storage: 'file://%s/storage', libraries: [{glob: {include: 'tables/**'}}]}"
                        .formatted(project));
        var command = new ProcessBuilder(
                bin.resolve("spark-pipelines").toString(),
                "run",
                "--driver-memory",
                HEAP,
                "--conf",
                "spark.connect.grpc.binding.address=127.0.0.1",
                "--conf",
                "spark.log.level=ERROR");
        command.environment()
                .putAll(Map.of(
                        "PATH",
                        bin + File.pathSeparator + System.getenv("PATH"),
                        "TZ",
                        "UTC",
                        "LANDING",
                        landing.toString(),
                        "TYPED",
                        String.join(";", Shape.WIDE.typed),
                        "VALID",
                        Shape.WIDE.valid()));
        return run(
                command.directory(project.toFile()),
                "parquet",
                project.resolve("spark-warehouse/silver"),
                project.resolve("spark-warehouse/gold"));
    }

    private Result inDelta(ProcessBuilder command, Path lake) throws IOException {
        return run(
                command.directory(scratch.toFile()),
                "delta",
                lake.resolve("silver/orders"),
                lake.resolve("gold/daily_revenue"));
    }

    private static Result run(ProcessBuilder command, String format, Path silver, Path gold) throws IOException {
        long start = System.nanoTime();
        String output = execute(command);
        return new Result((System.nanoTime() - start) / 1e9, output, format, silver, gold);
    }

    private static String execute(ProcessBuilder command) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IllegalStateException(command.command().get(0) + " failed:\n" + output);
        }
        return output;
    }
}
