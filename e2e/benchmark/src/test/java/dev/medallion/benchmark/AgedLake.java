package dev.medallion.benchmark;

import dev.medallion.api.manifest.ManifestFile;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.RunListener;
import dev.medallion.engine.run.SparkSessions;
import dev.medallion.engine.run.StopSignal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A run with one new file, on a source of 100,000 files and on a table after 1,000 commits, against the same on a new lake. */
record AgedLake(Path scratch, Scores scores) {
    private static final String PIPELINE = """
      apiVersion: medallion.dev/v1alpha1
      kind: MedallionPipeline
      metadata: {name: aged}
      spec:
        lake: {path: lake}
        bronze: [{name: events, source: {format: csv, path: in}}]
      """;

    void run() throws IOException {
        var sides = new Contenders(scratch);
        sides.install(Shop.PIPELINE);
        double fresh = oneMoreFile(sides, project(sides, 1), 1);
        scores.ratio(
                "One new file among 100,000 / on a new lake",
                oneMoreFile(sides, project(sides, 100_000), 100_000),
                fresh,
                2);

        Path aged = project(sides, 1);
        PipelineSpec spec = ManifestFile.read(aged, List.of(), any -> List.of())
                .pipelines()
                .get(0)
                .spec();
        var engine = new Engine(
                () -> SparkSessions.start(SparkSessions.embedded()),
                aged.getParent().toUri(),
                Map.of());
        for (int file = 1; file < 1000; file++) {
            land(aged, file);
            String run = UUID.randomUUID().toString();
            RunReport report = engine.run(
                    new RunRequest(run, run, Instant.now(), spec, Map.of(), List.of(), List.of()),
                    RunListener.NONE,
                    new StopSignal());
            Scores.requireEqual(
                    "The rows written, and 1,", report.tables().get(0).rowsWritten(), 1L);
        }
        scores.ratio("One new file after 1,000 commits / on a new lake", oneMoreFile(sides, aged, 1000), fresh, 2);
    }

    private static Path project(Contenders sides, int files) throws IOException {
        Path pipeline = Files.writeString(sides.folder("aged").resolve("pipeline.yaml"), PIPELINE);
        for (int file = 0; file < files; file++) {
            land(pipeline, file);
        }
        sides.command("run", pipeline);
        return pipeline;
    }

    private static void land(Path pipeline, int number) throws IOException {
        Path folder = Files.createDirectories(pipeline.resolveSibling("in").resolve("day" + number / 1000));
        Files.writeString(folder.resolve(number + ".csv"), "id,name\n" + number + ",event\n");
    }

    /** The median of three whole processes. */
    private static double oneMoreFile(Contenders sides, Path pipeline, int files) throws IOException {
        double[] seconds = new double[3];
        for (int i = 0; i < seconds.length; i++) {
            land(pipeline, files + i);
            Contenders.Timed run = sides.command("run", pipeline);
            Scores.requireEqual(
                    "Whether one row was written, and true,", run.output().contains("wrote 1 row "), true);
            seconds[i] = run.seconds();
        }
        Arrays.sort(seconds);
        return seconds[1];
    }
}
