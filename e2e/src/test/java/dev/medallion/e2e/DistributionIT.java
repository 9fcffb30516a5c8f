package dev.medallion.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Cluster;
import dev.medallion.e2e.cluster.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive and the chart that {@code ./package} makes, used where there is no checkout and no Maven. */
class DistributionIT {
    @Test
    void theUnpackedArchiveGoesFromFilesToTablesAndTheChartRenders(@TempDir Path folder) throws IOException {
        List<String> made = Command.run("./package").succeed().lines().toList();
        Path home = Files.createDirectory(folder.resolve("with space"));
        Command.run("tar", "-xf", made.get(0), "-C", home.toString(), "--strip-components=1")
                .succeed();
        Files.writeString(Files.createDirectory(folder.resolve("data")).resolve("orders.csv"), "id,amount\n1,2.50\n");
        Function<String, String> medallion = call -> Command.run(
                        "env",
                        "-i",
                        "-C",
                        folder.toString(),
                        "PATH=/usr/bin:/bin",
                        "JAVA_HOME=" + System.getProperty("java.home"),
                        "HOME=" + folder,
                        "MEDALLION_CLASS_ARCHIVE=off",
                        "MEDALLION_JAVA_OPTS=-XX:TieredStopAtLevel=1",
                        "sh",
                        "-c",
                        "'with space/bin/medallion' " + call)
                .succeed();

        assertThat(medallion.apply("--version")).matches("medallion \\d+\\.\\d+\\.\\d+");
        medallion.apply("init data");
        assertThat(medallion.apply("run data/pipeline.yaml")).contains("Succeeded in");
        Files.delete(home.resolve("samples/custom-step/target/custom-step.jar"));
        Command.run(home.resolve("samples/custom-step/build").toString()).succeed();
        assertThat(Command.run(
                                "jar",
                                "tf",
                                home.resolve("samples/custom-step/target/custom-step.jar")
                                        .toString())
                        .succeed())
                .contains("MaskColumn.class", "META-INF/services/dev.medallion.extension.SqlFunctions");
        assertThat(home.resolve("README.md")).content().contains("bin/medallion run samples/shop");
        assertThat(linkedFiles(home))
                .hasSizeGreaterThan(100)
                .allSatisfy(file -> assertThat(file).exists());
        assertThat(home.resolve("lib/classpath")).content().doesNotContain("/");
        assertThat(Cluster.helm("template", "medallion", made.get(1)).succeed())
                .contains(
                        "kind: CustomResourceDefinition",
                        "kind: Deployment",
                        "app.kubernetes.io/version: \""
                                + medallion.apply("--version").split(" ")[1]);
    }

    private static List<Path> linkedFiles(Path home) throws IOException {
        var linked = new ArrayList<Path>();
        try (Stream<Path> files = Files.walk(home)) {
            for (Path page :
                    files.filter(file -> file.toString().endsWith(".md")).toList()) {
                Pattern.compile("]\\(([\\w./-]+)[#)]")
                        .matcher(Files.readString(page))
                        .results()
                        .forEach(link -> linked.add(page.resolveSibling(link.group(1))));
            }
        }
        return linked;
    }
}
