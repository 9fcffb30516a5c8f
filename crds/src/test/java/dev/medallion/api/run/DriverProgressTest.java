package dev.medallion.api.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.pipeline.PipelineSpec;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriverProgressTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "null",
                "[1]",
                "gzip:",
                "gzip:!",
                "gzip:AAAA",
                "{\"tables\": 7}",
                "{\"tables\": [null, {}]}",
                "{\"tables\": [{\"name\": \"a\", \"state\": \"Dancing\"}]}",
                "{\"tables\": [{\"name\": \"a\", \"state\": \"Running\", \"violations\": {\"a\": null}}]}",
                "{\"executorsOutOfMemory\": 99999999999999999999}",
                "{\"awaitingExecutorsSince\": \"soon\"}"
            })
    void garbageIsNoReport(String json) {
        assertThat(DriverProgress.parse(json)).isEqualTo(DriverProgress.NONE);
        assertThat(AttemptResult.parse(json)).isEmpty();
    }

    @Test
    void theLargestPipelineFitsAnAnnotationWithExactCounts() {
        Map<String, Long> violations =
                IntStream.range(0, 30).boxed().collect(Collectors.toMap(i -> "rule_" + i, i -> 7L));
        List<TableStatus> tables = IntStream.range(0, PipelineSpec.MAX_TABLES)
                .mapToObj(i -> new TableStatus(
                        "silver." + "t".repeat(60) + i,
                        TableStatus.State.SUCCEEDED,
                        TableStatus.Strategy.INCREMENTAL,
                        1L << 40,
                        1L << 40,
                        1L << 40,
                        1L << 40,
                        1L << 40,
                        i,
                        violations,
                        "1h30m",
                        "é".repeat(5000)))
                .toList();

        String json = new DriverProgress(tables, null, null, 0, 0, List.of(), null, null).annotation();

        assertThat(json.getBytes(StandardCharsets.UTF_8).length).isLessThan(200_000);
        assertThat(DriverProgress.parse(json).tables())
                .hasSize(2000)
                .last()
                .extracting(TableStatus::rowsDropped)
                .isEqualTo(1999L);
        assertThat(AttemptResult.of(Reason.SUCCEEDED, "done").withTables(tables).tables())
                .isEmpty();
    }
}
