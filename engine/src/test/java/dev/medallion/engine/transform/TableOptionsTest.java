package dev.medallion.engine.transform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.refresh.Verdict;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class TableOptionsTest {
    private static final String MERGES = """
bronze:
  - name: events
    source: {format: csv, path: events, schema: "id int, seq int, op string, a string, b string"}
  - name: direct
    source: {format: csv, path: events, schema: "id int, seq int, op string, a string, b string"}
    write: {mode: merge, keys: [id], sequenceBy: [seq], deleteWhen: "op = 'd'", omit: [seq, op], ignoreNulls: true}
silver:
  - {name: omitted, from: bronze.events, write: {mode: merge, keys: [id], sequenceBy: [seq], deleteWhen: "op = 'd'", omit: [seq, op]}}
  - {name: arrived, from: bronze.events, write: {mode: merge, keys: [id], deleteWhen: "op = 'd'", omit: [op], ignoreNulls: true}}
  - {name: history, from: bronze.events, write: {mode: scd2, keys: [id], sequenceBy: [seq], deleteWhen: "op = 'd'", omit: [seq, op]}}
""";

    private record Event(int id, int seq, boolean deletes, String a, String b) {}

    @TempDir
    Path folder;

    private static List<String> replayed(Stream<Event> inOrder, boolean ignoresNulls) {
        var rows = new HashMap<Integer, Event>();
        inOrder.forEach(event -> rows.compute(
                event.id,
                (id, old) -> event.deletes
                        ? null
                        : old == null || !ignoresNulls
                                ? event
                                : new Event(
                                        id,
                                        event.seq,
                                        false,
                                        event.a == null ? old.a : event.a,
                                        event.b == null ? old.b : event.b)));
        return rows.values().stream()
                .map(row -> row.id + "|" + row.a + "|" + row.b)
                .sorted()
                .toList();
    }

    @Test
    void omitAndIgnoreNullsGiveWhatAReplayInOrderGives() {
        var random = new Random(7);
        List<Event> events = IntStream.range(0, 300)
                .mapToObj(seq -> new Event(
                        random.nextInt(40),
                        seq,
                        random.nextInt(5) == 0,
                        random.nextBoolean() ? null : "a" + seq,
                        random.nextInt(3) > 0 ? null : "b" + seq))
                .collect(Collectors.toList());
        Collections.shuffle(events, random);
        TestLake lake = new TestLake(folder).pipeline(MERGES);

        for (int batch = 1; batch <= 3; batch++) {
            List<Event> soFar = events.subList(0, 100 * batch);
            lake.file(
                            "events/" + batch + ".csv",
                            Stream.concat(
                                            Stream.of("id,seq,op,a,b"),
                                            soFar.stream()
                                                    .skip(100L * batch - 100)
                                                    .map(e -> "%d,%d,%s,%s,%s"
                                                            .formatted(e.id, e.seq, e.deletes ? "d" : "u", e.a, e.b)
                                                            .replace("null", "")))
                                    .toArray(String[]::new))
                    .run();

            List<Event> inOrder =
                    soFar.stream().sorted(Comparator.comparing(Event::seq)).toList();
            assertThat(replayed(inOrder.stream(), true))
                    .isNotEqualTo(replayed(inOrder.stream(), false))
                    .isNotEqualTo(replayed(soFar.stream(), true));
            assertThat(lake.rows("SELECT id, a, b FROM bronze.direct")).isEqualTo(replayed(inOrder.stream(), true));
            assertThat(lake.rows("SELECT id, a, b FROM silver.omitted"))
                    .isEqualTo(replayed(inOrder.stream(), false))
                    .isEqualTo(lake.rows("SELECT id, a, b FROM silver.history WHERE _is_current"));
            assertThat(lake.rows("SELECT id, a, b FROM silver.arrived")).isEqualTo(replayed(soFar.stream(), true));
        }
        assertThat(Stream.of("bronze/direct", "silver/omitted", "silver/history"))
                .allSatisfy(table -> assertThat(lake.stored(table).rows().columns())
                        .contains("a")
                        .doesNotContain("seq", "op"));
        assertThat(lake.verify().values()).allMatch(Verdict.Equal.class::isInstance);

        // Its rows no longer say which event they came from.
        lake.pipeline(MERGES.replace(", omit: [seq, op], ignoreNulls: true", ""))
                .newRun()
                .fails(Reason.REFRESH_REQUIRED);
    }

    @Test
    void shortRulesRejectRowsAndADescriptionRebuildsNothing() {
        String pipeline = """
bronze:
  - name: a
    source: {format: csv, path: a, schema: "id int, status string, rate decimal(3,0)"}
    describe: {ID: The number., gone: Not there.}
    expect:
      - {name: whole, notNull: [id, rate]}
      - {name: known, acceptedValues: {column: status, values: [new, "it's", 7]}}
      - {name: rated, acceptedValues: {column: rate, values: [1, 1.5]}}
gold:
  - {name: counts, sql: "SELECT count(*) AS n FROM bronze.a", write: {mode: append}}
""";
        TestLake lake = new TestLake(folder)
                .pipeline(pipeline)
                .file("a/1.csv", "id,status,rate", "1,it's,1", "2,,1", ",new,1", "4,NEW,1", "5,7,2");

        assertThat(lake.run().table("bronze.a").violations()).isEqualTo(Map.of("whole", 1L, "known", 1L, "rated", 1L));
        assertThat(lake.warnings()).anyMatch(line -> line.contains("describe: there is no column 'gone'"));
        assertThat(lake.stored("bronze/a")
                        .rows()
                        .schema()
                        .apply("id")
                        .getComment()
                        .get())
                .isEqualTo("The number.");

        TestLake.Ran edited =
                lake.pipeline(pipeline.replace("The number.", "Another text.")).run();
        assertThat(lake.stored("bronze/a")
                        .rows()
                        .schema()
                        .apply("id")
                        .getComment()
                        .get())
                .isEqualTo("Another text.");
        assertThat(edited.report().tables())
                .extracting(TableStatus::strategy)
                .containsOnly(TableStatus.Strategy.UNCHANGED);
        assertThat(lake.rows("TABLE gold.counts")).containsExactly("2");
    }
}
