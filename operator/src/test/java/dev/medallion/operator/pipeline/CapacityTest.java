package dev.medallion.operator.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.operator.Fixtures;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CapacityTest {
    private static final Instant NOW = Fixtures.START.plusSeconds(100);

    @Test
    void aGrantCountsBeforeTheCacheShowsIt() {
        Capacity capacity = new Capacity(2, () -> Set.of("running"));

        assertThat(capacity.claim("first", NOW, NOW)).isTrue();
        assertThat(capacity.claim("second", NOW, NOW)).isFalse();
        capacity.withdraw("first");
        assertThat(capacity.claim("second", NOW, NOW)).isTrue();
    }

    @Test
    void theLongestWaitingGoesFirstUnlessItStopsAsking() {
        Set<String> active = new HashSet<>(Set.of("running"));
        Capacity capacity = new Capacity(1, () -> active);
        assertThat(capacity.claim("old", Fixtures.START, NOW)).isFalse();
        active.clear();

        assertThat(capacity.claim("new", NOW, NOW)).isFalse();
        assertThat(capacity.claim("new", NOW, NOW.plusSeconds(60))).isTrue();
    }
}
