package dev.medallion.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class PodEnvironmentTest {
    @Test
    void messagesNeverQuoteTheEnvironment() {
        var pod = new PodEnvironment(Map.of("PASSWORD", "correct-horse", "LANG", "C"));

        assertThat(pod.withoutValues("Cannot log in with correct-horse"))
                .isEqualTo("Cannot log in with ${env:PASSWORD}");
    }
}
