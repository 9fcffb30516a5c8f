package dev.medallion.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExecutorLedgerTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private static final Instant LATER = START.plusSeconds(600);

    private final ExecutorLedger ledger = new ExecutorLedger();

    @Test
    void shuffleDataKeepsAnExecutorUntilItsQueryEnds() {
        ledger.executorAdded("1", START);
        ledger.queryStarted("7");
        ledger.jobStarted(1, "7", Set.of(3), START);
        ledger.taskStarted("1", 10, Optional.of(3));
        ledger.taskEnded("1", 10, START);
        ledger.jobEnded(1, START);
        assertThat(ledger.releasable(LATER, Set.of(), 0)).isEmpty();

        ledger.queryEnded("7");
        assertThat(ledger.releasable(LATER, Set.of(), 0)).containsExactly("1");
    }

    @Test
    void onlyBlocksThatCannotBeRecomputedKeepAnExecutor() {
        ledger.executorAdded("1", START);
        ledger.blockStored("1", 5);

        assertThat(ledger.releasable(LATER, Set.of(5), 0)).isEmpty();
        assertThat(ledger.releasable(LATER, Set.of(6), 0)).containsExactly("1");
    }

    @Test
    void busyAndRecentExecutorsAndTheMinimumStay() {
        Stream.of("busy", "recent", "idle").forEach(executor -> ledger.executorAdded(executor, START));
        ledger.taskStarted("busy", 1, Optional.empty());
        ledger.taskEnded("recent", 2, LATER);

        assertThat(ledger.releasable(LATER, Set.of(), 2)).containsExactly("idle");
        assertThat(ledger.releasable(LATER, Set.of(), 3)).isEmpty();
    }

    @Test
    void waitingLastsFromTheFirstJobToTheFirstExecutor() {
        ledger.jobStarted(1, null, Set.of(), START);
        ledger.jobStarted(2, null, Set.of(), LATER);
        assertThat(ledger.awaitingSince()).isEqualTo(START);

        ledger.executorAdded("1", LATER);
        assertThat(ledger.awaitingSince()).isNull();
    }
}
