package dev.medallion.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Whether a project of 1,000 tables is quick to check and to change. */
record LargeProject(Contenders sides, Scores scores) {
    private static final int TABLES = 1000;
    private static final int ROUNDS = 3;

    void run() throws IOException {
        sides.install(Shop.PIPELINE);
        Path landing = new ShopData(sides.folder("small"), 1000).write().folder();
        Path project = project(TABLES, landing);
        Path one = project(1, landing);
        scores.ratio(
                "validate / plan of 1,000 tables",
                sides.command("validate", project).seconds(),
                sides.command("plan", project).seconds(),
                0.1);

        sides.command("run", project);
        Files.writeString(project.resolveSibling("gold/t999.sql"), "SELECT count(*) AS edited FROM silver.t499");
        double deferred = 0;
        double single = 0;
        for (int round = 0; round < ROUNDS; round++) {
            Contenders.Timed run = sides.command(
                    "run", project, "--lake", sides.folder("branch"), "--defer", project.resolveSibling("lake"));
            Scores.requireEqual(
                    "The tables that were built and those edited",
                    run.output()
                            .lines()
                            .filter(line -> line.contains("Succeeded  Full"))
                            .count(),
                    1L);
            deferred += run.seconds() / ROUNDS;
            single +=
                    sides.command("run", one, "--lake", sides.folder("single")).seconds() / ROUNDS;
        }
        scores.ratio("A deferred run after one edit / a pipeline of one table", deferred, single, 2);
    }

    /** One source, then as many filters as aggregates, each table in a file of its own. */
    private Path project(int tables, Path landing) throws IOException {
        Path folder = sides.folder("project");
        Files.writeString(
                Files.createDirectory(folder.resolve("bronze")).resolve("orders.yaml"),
                "source: {format: csv, path: '" + landing + "'}");
        for (int i = 1; i < tables; i++) {
            boolean isSilver = i < tables / 2;
            Files.writeString(
                    Files.createDirectories(folder.resolve(isSilver ? "silver" : "gold"))
                            .resolve("t" + i + ".sql"),
                    isSilver
                            ? "SELECT category, %d AS n FROM bronze.orders WHERE category IS NOT NULL".formatted(i)
                            : "SELECT category, sum(n) AS n FROM silver.t%d GROUP BY ALL"
                                    .formatted(Math.max(1, i - tables / 2)));
        }
        return Files.writeString(folder.resolve("pipeline.yaml"), """
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata: {name: project}
spec: {lake: {path: lake}, include: ["*/*.{sql,yaml}"]}
""");
    }
}
