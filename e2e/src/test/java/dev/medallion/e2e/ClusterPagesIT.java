package dev.medallion.e2e;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Namespace;
import dev.medallion.e2e.cluster.Page;
import dev.medallion.e2e.cluster.Release;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The examples of the manual's pages on a cluster. Each goes on with the shop sample as the one before left it. */
@Tag("heavy")
class ClusterPagesIT {
    @Test
    void eachCommandPrintsWhatIsShown() throws IOException {
        try (Release release = Release.install("pages")) {
            Namespace home = release.home();
            Claim.create(home, "shop").upload("samples/shop/data", "data");
            Map<String, String> accounts = Map.of(
                    "medallion:medallion-operator", home.name() + ":medallion-operator",
                    "default:medallion-driver", home.name() + ":medallion-driver");
            for (String page :
                    List.of("cluster.md", "operations.md", "gitops.md", "security.md", "plugin.md", "schedules.md")) {
                new Page(page, accounts).check(command -> home.shell("PATH=$PWD:$PATH; " + command));
            }
        }
    }
}
