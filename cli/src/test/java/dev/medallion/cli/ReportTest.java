package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    @TempDir
    Path folder;

    @Tag("browser")
    @Test
    void inChromiumThePageShowsTheRunAndItsDataStaysText() throws Exception {
        Path pipeline = Call.pipeline(folder, """
                bronze: [{name: rows, source: {format: csv, path: in}, expect: [{name: "<u>rule", check: id = '1'}]}]
                gold: [{name: broken, sql: "SELECT if(id = '0', id, raise_error('<marquee>%s')) AS x FROM bronze.rows"}]
                """);
        Files.writeString(
                Files.createDirectory(folder.resolve("in")).resolve("' onclick='x.csv"),
                "id\n1\n</code><script>document.title='taken'</script><img src=x>\n");
        Path page = folder.resolve("out/page.html");
        assertThat(Call.of("report", pipeline, "--to", page).err()).contains("run the pipeline first");
        Call.of("run", pipeline);
        Call.of("report", pipeline, "--to", page).succeeds();

        var command = new ArrayList<>(List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri() + "?search=marquee"));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        Process browser = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String dom = new String(browser.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(browser.waitFor()).isZero();
        assertThat(dom)
                .contains(
                        "<title>test</title>",
                        "1 of 2 tables",
                        "<section id=\"bronze.rows\" hidden",
                        "<b>1</b> in quarantine now",
                        "&lt;script&gt;document.title",
                        "&lt;u&gt;rule",
                        "&lt;marquee&gt;%s",
                        "marker-end",
                        "not built, failed")
                .containsOnlyOnce("<script")
                .doesNotContain("<img", "<u>", "<marquee", "onclick=\"", "http:", "https:");
    }
}
