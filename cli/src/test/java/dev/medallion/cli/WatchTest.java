package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class WatchTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private void awaitRuns(int count) throws InterruptedException {
        Instant limit = Instant.now().plus(Duration.ofMinutes(3));
        while (StringUtils.countMatches(err.toString(), "Watching for edits") < count) {
            assertThat(Instant.now()).as("%s", err).isBefore(limit);
            Thread.sleep(50);
        }
    }

    @Test
    void anEditAMistakeAndANewFileEachStartOneRun() throws Exception {
        Path pipeline =
                Call.pipeline(folder, "include: ['gold/*.sql']\nbronze: [{name: a, source: {format: csv, path: in}}]");
        Files.writeString(Files.createDirectory(folder.resolve("in")).resolve("1.csv"), "n,m\n1,x\n2,y\n");
        Path sql = Files.writeString(
                Files.createDirectory(folder.resolve("gold")).resolve("total.sql"),
                "SELECT count(*) AS n FROM bronze.a");
        var watching = new Thread(() -> Medallion.execute(
                new PrintWriter(out),
                new PrintWriter(err),
                "run",
                pipeline.toString(),
                "--watch",
                "--full-refresh",
                "bronze.a"));
        watching.start();
        try {
            awaitRuns(1);
            assertThat(Call.query(pipeline, "TABLE gold.total")).containsExactly("2");

            Files.writeString(sql, "SELECT count(*) AS n FROM bronze.missing");
            awaitRuns(2);
            assertThat(err.toString()).contains("error: " + sql + ":1");

            Files.writeString(sql, "SELECT sum(int(n)) AS n FROM bronze.a");
            awaitRuns(3);
            assertThat(Call.query(pipeline, "TABLE gold.total")).containsExactly("3");

            Files.writeString(folder.resolve("in/2.csv"), "n,m\n10,z\n");
            awaitRuns(4);
            assertThat(Call.query(pipeline, "TABLE gold.total")).containsExactly("13");
            assertThat(Call.query(pipeline, "SELECT count(DISTINCT _run_id) FROM bronze.a"))
                    .as("only the first run was a full refresh")
                    .containsExactly("2");
            assertThat(Call.query(pipeline, "SELECT count(*) FROM system.runs")).containsExactly("3");

            Path growing = Files.writeString(folder.resolve("in/3.csv"), "n,m\n");
            Files.writeString(sql, "SELECT count(*) AS n FROM bronze.a");
            for (int row = 0; row < 30; row++) {
                Files.writeString(growing, "1,x\n", StandardOpenOption.APPEND);
                Thread.sleep(100);
            }
            awaitRuns(5);
            assertThat(Call.query(pipeline, "TABLE gold.total"))
                    .as("an edit waits for a growing file")
                    .containsExactly("33");
            assertThat(err.toString()).containsOnlyOnce("Waiting until the source's files have not changed");
        } finally {
            watching.interrupt();
            watching.join();
        }
    }
}
