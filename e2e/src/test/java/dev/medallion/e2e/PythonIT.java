package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Command;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

@Tag("heavy")
@EnabledIf("dev.medallion.e2e.cluster.Cluster#isDevelopment")
class PythonIT {
    private static final String SAMPLE = "samples/python";

    private static List<String> scores(Path lake) {
        return Command.run(
                        "./medallion",
                        "query",
                        SAMPLE + "/pipeline.yaml",
                        "TABLE gold.churn_risk ORDER BY 1",
                        "--lake",
                        lake.toString(),
                        "-o",
                        "csv")
                .succeed()
                .lines()
                .toList();
    }

    @Test
    void theSampleGivesTheLaptopsRowsOnExecutors(@TempDir Path folder) {
        Command.run("./build-images", "--local-base", "--no-class-archive", "--python", SAMPLE + "/requirements.txt")
                .succeed();
        Command.run("e2e/cluster", "load", "runtime-image/target/jib-python-image.tar")
                .succeed();
        Claim claim = Claim.create(NAMESPACE, "churn");
        claim.upload(SAMPLE + "/data", "data");

        NAMESPACE.apply(
                Command.run("./medallion", "render", SAMPLE + "/pipeline.yaml", "--overlay", SAMPLE + "/cluster.yaml")
                        .succeed());

        assertThat(NAMESPACE
                        .awaitEnd("churn", "Succeeded")
                        .json()
                        .at("/status/executors/peak")
                        .asInt())
                .isPositive();
        claim.download("lake", folder.resolve("cluster"));
        Command.run(
                        "./medallion",
                        "run",
                        SAMPLE + "/pipeline.yaml",
                        "--lake",
                        folder.resolve("laptop").toString())
                .succeed();
        assertThat(scores(folder.resolve("cluster"))).hasSize(11).isEqualTo(scores(folder.resolve("laptop")));
    }
}
