package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the pages that show rows: each CSV block is a file and a run, and each text block the rows of the table before it. */
@Tag("slow")
class ExamplePagesTest {
    @TempDir
    Path folder;

    private static List<String> blocks(String page, String language) {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(page)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"steps-by-example.md", "write-modes-by-example.md"})
    void eachTableHasTheRowsThatAreShown(String name) throws IOException {
        Path file = Call.CHECKOUT.resolve("docs").resolve(name);
        String page = Files.readString(file);
        List<String> yaml = blocks(page, "yaml");
        List<String> tables = yaml.subList(1, yaml.size());
        Path pipeline = Call.pipeline(folder, yaml.get(0) + "gold:\n" + String.join("", tables));
        List<String> inputs = blocks(page, "csv");
        for (int i = 0; i < inputs.size(); i++) {
            Files.writeString(Files.createDirectories(folder.resolve("in")).resolve(i + ".csv"), inputs.get(i));
            Call.of("run", pipeline).succeeds();
        }

        List<String> rows = tables.stream()
                .map(table -> {
                    String shown = table.contains("scd2") ? "* EXCEPT (_is_current, _version_key)" : "*";
                    String gold =
                            "gold." + table.lines().findFirst().orElseThrow().replace("- name: ", "");
                    return Call.of("query", pipeline, "SELECT %s FROM %s ORDER BY ALL".formatted(shown, gold))
                            .succeeds()
                            .out();
                })
                .toList();
        if (Boolean.getBoolean("medallion.regenerate")) {
            var next = rows.iterator();
            page = Pattern.compile("(?s)```text\n.*?```")
                    .matcher(page)
                    .replaceAll(any -> Matcher.quoteReplacement("```text\n" + next.next() + "```"));
            Files.writeString(file, page);
        }
        assertThat(blocks(page, "text")).isNotEmpty().isEqualTo(rows);
    }
}
