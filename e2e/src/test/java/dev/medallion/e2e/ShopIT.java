package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.PodHistory;
import dev.medallion.e2e.cluster.Resource;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShopIT {
    private static final String SAMPLE = "samples/shop/pipeline.yaml";

    private static List<String> goldRows(Path lake) {
        String everyRow = new Resource(Manifest.parse(Command.run("cat", SAMPLE).succeed()))
                .list("/spec/gold").stream()
                        .map(table -> "SELECT '%1$s' AS name, to_json(struct(*)) AS row FROM gold.%1$s"
                                .formatted(table.text("/name")))
                        .collect(Collectors.joining(" UNION ALL "));
        return Command.run("./medallion", "query", SAMPLE, everyRow, "--lake", lake.toString(), "-o", "json")
                .succeed()
                .lines()
                .sorted()
                .toList();
    }

    @Test
    void theSampleGivesTheSameGoldAsOnALaptopAndDeletingItLeavesOnlyTheLake(@TempDir Path folder) {
        Claim claim = Claim.create(NAMESPACE, "shop");
        claim.upload("samples/shop/data", "data");
        try (PodHistory executors = new PodHistory(NAMESPACE, "medallion.dev/pipeline=shop,spark-role=executor")) {
            NAMESPACE.kubectl("apply", "-f", SAMPLE).succeed();
            Resource run = NAMESPACE.awaitEnd("shop", "Succeeded");
            NAMESPACE
                    .kubectl("wait", "--for=condition=Succeeded", "mp/shop", "--timeout=1m")
                    .succeed();

            assertThat(run.attemptReasons()).containsExactly("Succeeded");
            assertThat(run.list("/status/tables"))
                    .isNotEmpty()
                    .allMatch(table -> table.text("/state").equals("Succeeded"));
            assertThat(Long.parseLong(run.text("/status/rowsQuarantined"))).isPositive();
            assertThat(executors.pods()).isNotEmpty().allSatisfy(ShopIT::isLockedDown);
        }

        NAMESPACE.kubectl("delete", "mp/shop").succeed();
        eventually()
                .until(() -> NAMESPACE
                        .kubectl("get", "mrun,pods,configmaps", "-l", "medallion.dev/pipeline=shop", "-o", "name")
                        .succeed()
                        .isEmpty());

        claim.download("lake", folder.resolve("cluster"));
        Command.run(
                        "./medallion",
                        "run",
                        SAMPLE,
                        "--lake",
                        folder.resolve("local").toString())
                .succeed();
        assertThat(goldRows(folder.resolve("cluster"))).isNotEmpty().isEqualTo(goldRows(folder.resolve("local")));
    }

    private static void isLockedDown(Pod executor) {
        Container spark = executor.getSpec().getContainers().get(0);
        assertThat(executor.getSpec().getAutomountServiceAccountToken()).isFalse();
        assertThat(spark.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
        assertThat(spark.getEnv()).extracting(EnvVar::getName).contains("_SPARK_AUTH_SECRET");
    }
}
