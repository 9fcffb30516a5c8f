package dev.medallion.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Python's readers read what the docs say that they read. */
@Tag("heavy")
class OutsideReadersTest {
    private static final Path SCRIPTS = Path.of("src/test/python").toAbsolutePath();
    private static final Path PYTHON = Path.of("target/readers/bin/python").toAbsolutePath();

    @TempDir
    Path folder;

    @BeforeAll
    static void install() throws Exception {
        run("python3", "-m", "venv", "target/readers");
        run(
                PYTHON.toString(),
                "-m",
                "pip",
                "install",
                "-q",
                "-r",
                SCRIPTS.resolve("requirements.txt").toString());
    }

    private static List<String> run(String... command) throws Exception {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        List<String> lines = process.inputReader().lines().toList();
        assertThat(process.waitFor()).as(String.join(" ", command)).isZero();
        return lines;
    }

    private List<String> read(String format, String table) throws Exception {
        return run(
                PYTHON.toString(),
                SCRIPTS.resolve("read_table.py").toString(),
                format,
                folder.resolve(format + "/bronze/" + table).toString());
    }

    @Test
    void eachReaderGivesTheRowsOrRefuses() throws Exception {
        for (String format : List.of("delta", "iceberg")) {
            var lake = new TestLake(folder).at(format).pipeline("""
                    lake: {format: %s}
                    bronze:
                      - {name: plain, source: FILES, write: {mode: merge, keys: [id]}}
                      - {name: spaced, source: FILES, steps: [{rename: {v: the value}}], write: {mode: merge, keys: [id]}}
                      - {name: marked, source: FILES, write: {mode: merge, keys: [id], properties: {delta.enableDeletionVectors: "true"}}}
                    """.formatted(format)
                    .replace("FILES", "{format: csv, path: " + format + "-in}"));
            lake.file(format + "-in/1.csv", "id,v", "1,a", "2,b", "3,c").run();
            lake.file(format + "-in/2.csv", "id,v", "1,x").run();
        }
        for (String table :
                List.of("delta/bronze/plain", "delta/bronze/spaced", "delta/bronze/marked", "iceberg/bronze/spaced")) {
            assertThat(TestSpark.session()
                            .read()
                            .format(table.split("/")[0])
                            .load(folder.resolve(table).toString())
                            .collectAsList())
                    .extracting(row -> row.getString(0) + row.getString(1))
                    .containsExactlyInAnyOrder("1x", "2b", "3c");
        }
        String rows = ": 1x 2b 3c";
        assertThat(read("delta", "plain")).containsExactly("deltalake" + rows, "polars" + rows, "duckdb" + rows);
        assertThat(read("delta", "spaced")).containsExactly("deltalake: refuses", "polars: refuses", "duckdb" + rows);
        assertThat(read("delta", "marked")).containsExactly("deltalake: refuses", "polars" + rows, "duckdb" + rows);
        assertThat(read("iceberg", "spaced")).containsExactly("pyiceberg" + rows, "polars" + rows, "duckdb" + rows);
    }
}
