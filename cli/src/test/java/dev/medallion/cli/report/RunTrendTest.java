package dev.medallion.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.run.history.RunRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RunTrendTest {
    private static RunRecord run(int day, long rows, int seconds) {
        Instant start = Instant.EPOCH.plus(Duration.ofDays(day));
        var table = new TableStatus(
                "gold.t",
                TableStatus.State.SUCCEEDED,
                TableStatus.Strategy.FULL,
                rows,
                rows,
                rows,
                0,
                0,
                0,
                Map.of(),
                null,
                null);
        return new RunRecord(
                2,
                "run" + day,
                start,
                start.plusSeconds(seconds),
                null,
                null,
                new RunReport(List.of(table), null),
                Map.of());
    }

    @Test
    void aRunIsFlaggedOnlyIfItIsFarFromThoseBefore() {
        List<RunRecord> runs = List.of(
                run(7, 1200, 400),
                run(6, 10, 60),
                run(5, 1100, 70),
                run(4, 900, 50),
                run(3, 1000, 60),
                run(2, 1000, 60),
                run(1, 50_000, 900));

        assertThat(runs.stream().map(new RunTrend(runs)::unusual).filter(lines -> !lines.isEmpty()))
                .containsExactly(
                        List.of("400 seconds, where 60 is usual"), List.of("10 rows written, where 1,000 is usual"));
    }
}
