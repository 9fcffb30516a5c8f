package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class HistoryTest {
    @TempDir
    Path folder;

    @Test
    void anActionPrintsWhatItWouldDoAndDoesItOnlyWithYes() throws IOException {
        Files.writeString(folder.resolve("a.csv"), "id,name\n1,Ana\n2,Bo\n");
        String bronze = "bronze: [{name: a, source: {format: csv, path: a.csv}}]\n";
        Path pipeline = Call.pipeline(folder, bronze + "gold: [{name: old, sql: SELECT 1 AS n}]");
        assertThat(Call.of("history", pipeline).err()).contains("run the pipeline first");
        Call.of("run", pipeline).succeeds();
        Call.of("run", pipeline).succeeds();
        List<String> runs =
                Call.of("history", pipeline).succeeds().out().lines().skip(1).toList();
        assertThat(runs).hasSize(2).first().asString().contains("Succeeded", "nothing changed");
        String idle = runs.get(0).split(" ")[0];

        assertThat(Call.of("forget", pipeline, "--table", "bronze.a", "--file", "a.csv")
                        .succeeds()
                        .out())
                .contains("loses 2 ingested rows", "add --yes");
        assertThat(Call.query(pipeline, "SELECT count(*) FROM bronze.a")).containsExactly("2");
        Call.of("forget", pipeline, "--table", "bronze.a", "--file", "a.csv", "--yes")
                .succeeds();
        assertThat(Call.of("query", pipeline, "SELECT count(*) FROM bronze.a", "--as-of", idle, "-o", "csv")
                        .out())
                .endsWith("2\n");
        assertThat(Call.of("query", pipeline, "TABLE bronze.a", "--as-of", "2020-01-01")
                        .err())
                .contains("no record of a run that had ended by");
        assertThat(Call.of("restore", pipeline, "--to", idle, "--yes")
                        .succeeds()
                        .out())
                .contains("from 0 rows to 2");
        assertThat(Call.of("erase", pipeline, "--table", "bronze.a", "--where", "name = 'Cy'", "--key", "id", "--yes")
                        .err())
                .contains("no row of bronze.a matches");
        assertThat(Call.of("drop", pipeline, "--table", "gold.old", "--yes").err())
                .contains("--table: gold.old is still declared");

        Call.pipeline(folder, bronze);
        assertThat(Call.of("run", pipeline).succeeds().err())
                .contains("gold.old is in the lake, and no longer declared");
        Call.of("drop", pipeline, "--table", "gold.old", "--yes").succeeds();
        assertThat(folder.resolve("lake/gold/old")).doesNotExist();
        assertThat(Call.of("history", pipeline, "-o", "json").out())
                .contains("drop gold.old", "erase bronze.a by id")
                .doesNotContain("Cy");
    }
}
