package dev.medallion.engine.connector.file.tracking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileLogTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @TempDir
    Path folder;

    private SegmentStore store;

    @BeforeEach
    void createStore() {
        store = new SegmentStore(
                new SourceFileSystems(new Configuration()), new org.apache.hadoop.fs.Path(folder.toUri()));
    }

    @Test
    void compactsAndKeepsSupersededSegmentsForThirtyDays() throws IOException {
        List<List<String>> commits = new ArrayList<>();
        List<String> segments = List.of();
        for (int day = 0; day < 64; day++) {
            segments = record(segments, day);
            commits.add(segments);
            assertThat(segments.size()).isLessThanOrEqualTo(16);
        }
        assertThat(new FileLog(store, segments).entries()).hasSize(64);
        assertThat(new FileLog(store, commits.get(16)).entries())
                .as("superseded on day 32")
                .hasSize(17);
        assertThatThrownBy(() -> new FileLog(store, commits.get(15)))
                .isInstanceOf(TableFailure.class)
                .hasMessageContainingAll(commits.get(15).get(0), "is missing", "full refresh");
    }

    @Test
    void aSegmentThatNoCommitNamesDoesNotCount() throws IOException {
        List<String> committed = record(List.of(), 0);
        record(committed, 1);
        assertThat(new FileLog(store, record(committed, 2)).entries())
                .extracting(FileLogEntry::name)
                .containsExactly("/0", "/2");
    }

    @Test
    void refusesTheFormatOfANewerVersion() throws IOException {
        String name = store.write(
                new Segment(Segment.VERSION + 1, "", List.of(), List.of(), List.of(), Map.of(), false), START);
        assertThatThrownBy(() -> new FileLog(store, List.of(name))).hasMessageContaining("newer Medallion");
    }

    private List<String> record(List<String> segments, int day) throws IOException {
        FileLogEntry entry = new FileLogEntry("/" + day, "../" + day, 1, 1, 1, List.of(), null);
        return new FileLog(store, segments)
                .record(List.of(), List.of(entry), KnownColumns.NONE, false, START.plus(Duration.ofDays(day)));
    }
}
