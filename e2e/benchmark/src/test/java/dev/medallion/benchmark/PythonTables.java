package dev.medallion.benchmark;

import java.io.IOException;
import java.nio.file.Path;

/** What Python costs: a pandas UDF against a tuned script, and the DataFrame API against SQL. */
record PythonTables(Contenders sides, Scores scores) {
    private static final Path FILES = Path.of("e2e/benchmark/python").toAbsolutePath();
    private static final int ROWS = 10_000_000;
    private static final int ROUNDS = Integer.getInteger("benchmark.rounds", 3);

    void run() throws IOException {
        sides.install(Shop.PIPELINE);
        Path landing = new ShopData(sides.folder("small"), 1000).write().folder();
        double[] seconds = new double[4];
        for (int round = 0; round < ROUNDS; round++) {
            Path lake = sides.folder("lake");
            Path written = sides.folder("script").resolve("gold/scores");
            seconds[0] +=
                    sides.command("run", FILES.resolve("pipeline.yaml"), "--lake", lake, "--param", "rows=" + ROWS)
                                    .seconds()
                            / ROUNDS;
            seconds[1] +=
                    sides.tunedScript(FILES.resolve("script.py"), ROWS, written).seconds() / ROUNDS;
            if (round == 0) {
                Scores.requireEqual(
                        "The two sides' scores",
                        totals(lake),
                        totals(written.getParent().getParent()));
            }
            seconds[2] += sides.command(
                                    "run",
                                    Shop.PIPELINE,
                                    "--lake",
                                    sides.folder("python"),
                                    "--param",
                                    "landing=" + landing,
                                    "--overlay",
                                    FILES.resolve("dataframe.yaml"))
                            .seconds()
                    / ROUNDS;
            seconds[3] +=
                    sides.command("run", Shop.PIPELINE, "--lake", sides.folder("sql"), "--param", "landing=" + landing)
                                    .seconds()
                            / ROUNDS;
        }
        scores.ratio("A pandas UDF on 10 million rows / a tuned PySpark script", seconds[0], seconds[1], 1.05);
        scores.ratio("The small run with a Python table / with SQL", seconds[2], seconds[3], 1.25);
    }

    private String totals(Path lake) throws IOException {
        return sides.command(
                        "query",
                        FILES.resolve("pipeline.yaml"),
                        "SELECT count(*), bit_xor(xxhash64(*)) FROM gold.scores",
                        "--lake",
                        lake)
                .output();
    }
}
