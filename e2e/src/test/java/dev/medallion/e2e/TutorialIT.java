package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Shared.NAMESPACE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.e2e.cluster.Claim;
import dev.medallion.e2e.cluster.Cluster;
import dev.medallion.e2e.cluster.Command;
import dev.medallion.e2e.cluster.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tutorial's sh blocks, and holds what each prints against the text block after it. Its bash block installs the operator. */
@Tag("heavy")
class TutorialIT {
    private static final Pattern STEP = Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");

    @Test
    void eachCommandPrintsWhatIsShown(@TempDir Path folder) throws IOException {
        if (Cluster.isDevelopment()) {
            Claim.provisionByHand(NAMESPACE, "store");
        }
        String page = Files.readString(Command.CHECKOUT.resolve("docs/tutorial.md"))
                .replace("/tmp/store", folder.resolve("store").toString());
        List<MatchResult> steps = STEP.matcher(page).results().toList();

        assertThat(steps).filteredOn(step -> step.group(2) != null).hasSize(page.split("```text").length - 1);
        for (MatchResult step : steps) {
            String printed = NAMESPACE.shell(step.group(1)).succeed();
            if (step.group(2) != null) {
                Page.requireShown(step.group(2), printed);
            }
        }
    }
}
