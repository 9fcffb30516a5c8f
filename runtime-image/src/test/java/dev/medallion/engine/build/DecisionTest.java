package dev.medallion.engine.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.api.table.Write;
import dev.medallion.engine.lake.Growth;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The cases of the decision that depend on no data. */
class DecisionTest {
    private static final Growth REWRITTEN = new Growth.Rewritten("was rewritten");

    private static Work decide(
            Write.Mode mode, boolean redefined, List<String> values, Map<String, Growth> inputs, boolean grows) {
        var write = new Write(mode, List.of(), List.of(), null, List.of(), List.of(), List.of(), null, Map.of(), null);
        return Decision.of(new Situation(
                write,
                false,
                false,
                redefined,
                null,
                values,
                null,
                inputs,
                () -> Optional.of("bronze.a"),
                input -> grows));
    }

    @Test
    void aNewDayRecomputesWhatUsesTheDate() {
        assertThat(decide(null, false, List.of("current_date()"), Map.of(), true))
                .isEqualTo(new Work.Rebuild("current_date() changed"));
    }

    @Test
    void newColumnsRecomputeAReader() {
        assertThat(decide(null, false, List.of(), Map.of("bronze.a", new Growth.Appended(null, true)), true))
                .isEqualTo(new Work.Rebuild("bronze.a has other columns"));
    }

    @Test
    void aChangedDefinitionAloneAppendsNothing() {
        assertThat(decide(Write.Mode.APPEND, true, List.of(), Map.of(), true)).isEqualTo(Work.Skip.KEPT);
    }

    @Test
    void aChangedDefinitionReplacesItsPartitions() {
        assertThat(decide(Write.Mode.REPLACE_PARTITIONS, true, List.of(), Map.of(), true))
                .isInstanceOf(Work.Rerun.class);
    }

    @Test
    void anAppendOfAnInputThatIsRewrittenByDesignTakesItWhole() {
        assertThat(decide(Write.Mode.APPEND, false, List.of(), Map.of("bronze.a", REWRITTEN), false))
                .isInstanceOf(Work.Rerun.class);
    }

    @Test
    void anAppendThatLostItsPlaceAsksForARefresh() {
        assertThatThrownBy(() -> decide(Write.Mode.APPEND, false, List.of(), Map.of("bronze.a", REWRITTEN), true))
                .hasMessageContaining("--full-refresh");
    }
}
