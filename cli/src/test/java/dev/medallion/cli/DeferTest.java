package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class DeferTest {
    private static final String TABLES = """
bronze:
  - {name: orders, source: {format: csv, path: orders.csv, schema: "id int, note string, amount int"}}
silver:
  - {name: paid, sql: "SELECT id, note, amount FROM bronze.orders WHERE amount > 0", write: {mode: view}}
  - {name: orders, from: silver.paid, write: {mode: merge, keys: [id]}, export: [{format: csv, path: out}]}
gold:
  - {name: total, sql: "SELECT sum(amount) AS total FROM silver.orders"}
  - {name: counted, sql: "SELECT count(*) AS n FROM bronze.orders"}
  - {name: old, sql: "SELECT 1 AS one"}
""";

    @TempDir
    Path folder;

    private List<String> files(String name) throws IOException {
        try (Stream<Path> files = Files.walk(folder.resolve(name))) {
            return files.map(file -> file + " " + file.toFile().lastModified())
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aBranchBuildsWhatItChangedAndShowsTheDifference() throws IOException {
        Path production = folder.resolve("lake");
        Path branch = folder.resolve("branch");
        Path data =
                Files.writeString(folder.resolve("orders.csv"), "id,note,amount\n1,a|<b>@c,10\n2,b,0\n3,c,30\n4,d,5\n");
        Path pipeline = Call.pipeline(folder, TABLES);
        Call.of("run", pipeline).succeeds();
        Files.delete(data);
        List<List<String>> before = List.of(files("lake"), files("out"));
        assertThat(Call.of("run", pipeline, "--lake", branch, "--defer", production, "-o", "json")
                        .succeeds()
                        .json()
                        .path("tables"))
                .isEmpty();

        Call.pipeline(
                folder,
                TABLES.replace(
                                "amount FROM bronze.orders WHERE amount > 0",
                                "if(id = 1, 11, amount) AS amount, 1 AS extra FROM bronze.orders WHERE id < 4")
                        .replace("name: old", "name: fresh"));
        assertThat(Call.of("plan", pipeline, "--lake", branch, "--defer", production)
                        .succeeds()
                        .out())
                .contains("silver.orders: build")
                .doesNotContain("gold.counted");
        assertThat(Call.of("diff", pipeline, "--lake", branch, "--against", production)
                        .succeeds()
                        .out())
                .contains("silver.orders: not built");
        Call run = Call.of("run", pipeline, "--lake", branch, "--defer", production, "-o", "json")
                .succeeds();

        assertThat(run.json().path("tables").findValuesAsText("name"))
                .containsExactlyInAnyOrder("silver.paid", "silver.orders", "gold.total", "gold.fresh");
        String both = "SELECT * FROM gold.total, gold.counted";
        assertThat(Call.of("query", pipeline, both, "--lake", branch, "--defer", production, "-o", "csv")
                        .out())
                .endsWith("41,4\n");
        assertThat(Call.of("diff", pipeline, "--lake", branch, "--against", production)
                        .succeeds()
                        .out())
                .contains(
                        """
silver.orders: changed
  added column extra int
  rows: 3 before, 3 after; 1 added, 1 removed, 1 changed (by id)
  amount differs in 1 row
       id  note     amount
    -  1   a|<b>@c  10
    +  1   a|<b>@c  11
    -  4   d        5
    +  2   b        0
""",
                        "gold.old: removed",
                        "gold.fresh: added",
                        "Tables: changed 2, added 1, removed 1, deferred 2.");
        assertThat(Call.of("diff", pipeline, "--lake", branch, "--against", production, "-o", "markdown")
                        .out())
                .contains("| - | 1 | a\\|\\<b\\>@&#8203;c | 10 |");

        // What the branch built is stale once the edit is taken back.
        Call.pipeline(folder, TABLES);
        assertThat(Call.of("query", pipeline, "TABLE gold.total", "--lake", branch, "--defer", production, "-o", "csv")
                        .out())
                .endsWith("45\n");
        assertThat(Call.of("diff", pipeline, "--lake", branch, "--against", production)
                        .out())
                .isEqualTo("Tables: deferred 5.\n");

        assertWrongLakesAreRefused(pipeline, production, branch);
        assertThat(List.of(files("lake"), files("out"))).isEqualTo(before);
    }

    private void assertWrongLakesAreRefused(Path pipeline, Path production, Path branch) throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), production);
        assertThat(Call.of("run", pipeline, "--defer", link).err()).contains("own lake");
        assertThat(Call.of("run", pipeline, "--lake", branch, "--defer", folder.resolve("typo"))
                        .err())
                .contains("there is no lake at");
    }
}
