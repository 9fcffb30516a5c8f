package dev.medallion.engine.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class RunStatusTrackerTest {
    @Test
    void onlyATableThatIsStillRunningAndSlowIsDescribed() throws InterruptedException {
        var tracker = new RunStatusTracker(List.of(), RunListener.NONE, UnaryOperator.identity());
        tracker.set(new TableName(Layer.GOLD, "slow"), TableStatus.of("gold.slow", TableStatus.State.RUNNING, null));
        tracker.set(
                new TableName(Layer.GOLD, "done"),
                TableStatus.of("gold.done", TableStatus.State.SKIPPED, "as it ended"));

        tracker.describeRunning(Duration.ofHours(1), table -> "too early");
        assertThat(tracker.report().tables()).extracting(TableStatus::message).containsExactly(null, "as it ended");
        Thread.sleep(2);
        tracker.describeRunning(Duration.ZERO, table -> "half way");
        assertThat(tracker.report().tables())
                .extracting(TableStatus::message)
                .containsExactly("half way", "as it ended");
    }
}
