package dev.medallion.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Manifest;
import dev.medallion.e2e.cluster.Registry;
import dev.medallion.e2e.cluster.Release;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.parallel.Isolated;

@Tag("heavy")
@Tag("docker-registry")
@Isolated
@EnabledIf("dev.medallion.e2e.cluster.Cluster#isDevelopment")
class RegistryIT {
    private static Command push(String base) {
        return Registry.onTheNode(
                "./build-images",
                "--registry",
                Registry.ADDRESS + "/data",
                "--insecure-registry",
                "--no-class-archive",
                "--base",
                Registry.ADDRESS + "/base:" + base,
                "--tag",
                base);
    }

    @Test
    void imagesArePushedForTheArchitecturesOfTheirBaseAndTheKubeletPullsThem() throws IOException {
        try (Registry registry = new Registry()) {
            String own = Command.run("dpkg", "--print-architecture").succeed();
            registry.pushBase("both", "amd64", "arm64");
            registry.pushBase("one", own);

            push("both").succeed();
            Command single = push("one");

            single.succeed();
            assertThat(single.err()).contains("linux/" + own + " alone");
            for (String image : List.of("data/medallion-operator", "data/medallion-runtime")) {
                assertThat(registry.architectures(image, "both")).containsExactlyInAnyOrder("amd64", "arm64");
                assertThat(registry.architectures(image, "one")).containsExactly(own);
            }
            try (Release release = Release.install(
                    "pulled",
                    "operator.image=" + Registry.ADDRESS + "/data/medallion-operator:both",
                    "runtime.image=" + Registry.ADDRESS + "/data/medallion-runtime:both")) {
                Manifest.spark("pulled", Claim.create(release.home(), "pulled"))
                        .with("executors: {max: 0}\ngold: [{name: one, sql: SELECT 1 AS one}]")
                        .applyIn(release.home());
                release.home().awaitEnd("pulled", "Succeeded");
            }
        }
    }
}
