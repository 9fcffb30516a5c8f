package dev.medallion.engine.convergence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.TableStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tag;
import net.jqwik.api.Tuple;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/**
 * The engine's promise, as a search. {@code -Dmedallion.pipelines=N} draws more pipelines, and
 * {@code -Dmedallion.firstSeed=N} others. A failure is shrunk to a small pipeline.
 */
@Tag("tables")
@Tag("slow")
class ConvergenceTest {
    private static final int PIPELINES = Integer.getInteger("medallion.pipelines", 2);
    private static final int PIPELINES_FOR_ALL_CASES = 100;
    private static final List<Class<? extends Enum<?>>> OF_TABLES = List.of(
            DrawnStep.class,
            DrawnTable.Rule.class,
            DrawnTable.Mode.class,
            DrawnTable.Layout.class,
            DrawnTable.Export.class);
    private static final List<Class<? extends Enum<?>>> OF_ROUNDS =
            List.of(Round.Values.class, Round.Mishap.class, TableStatus.Strategy.class);

    private final Set<String> reached = new TreeSet<>();

    @Property(edgeCases = EdgeCasesMode.NONE)
    @AddLifecycleHook(Settings.class)
    void everyRunGivesTheLakeOfOneRun(@ForAll("tables") List<DrawnTable> tables, @ForAll("rounds") List<Round> rounds)
            throws IOException {
        reached.addAll(Scenario.play(tables, rounds));
    }

    @AfterProperty
    void aLongSearchReachesEveryCase() {
        if (PIPELINES >= PIPELINES_FOR_ALL_CASES && !reached.isEmpty()) {
            assertThat(reached).containsAll(names(OF_TABLES)).containsAll(names(OF_ROUNDS));
        }
    }

    /** A short search cannot reach every case, so they are dealt out to one pipeline. */
    @Example
    void everyKindOfTableGivesTheLakeOfOneRun() throws IOException {
        List<DrawnStep> steps = List.of(DrawnStep.values());
        var tables = new ArrayList<DrawnTable>();
        for (int i = 0; i < 7; i++) {
            // The tables that accumulate get the row-by-row steps, which come first.
            List<DrawnStep> own =
                    i < 2 ? steps.subList(3 * i, 3 * i + 3) : steps.subList(6 + (i - 2) * 19 / 5, 6 + (i - 1) * 19 / 5);
            tables.add(new DrawnTable(
                    List.of(0, 2, 1, 0, 4, 0, 0).get(i),
                    own,
                    nth(DrawnTable.Rule.values(), i + 1),
                    nth(DrawnTable.Mode.values(), i < 6 ? i + 4 : 0),
                    nth(DrawnTable.Layout.values(), i),
                    nth(DrawnTable.Export.values(), i + 2)));
        }
        List<Round.Event> events = IntStream.range(0, 16)
                .mapToObj(i -> new Round.Event(
                        i % 3, i % 7, i % 4, i % 5 == 0, Round.LABELS.get(i % 8), Round.MAPS.get(i % 4)))
                .toList();
        assertThat(Scenario.play(
                        tables,
                        List.of(
                                new Round(events.subList(0, 8), Round.Values.WHOLE, Round.Mishap.NONE, 2),
                                new Round(events.subList(6, 16), Round.Values.WHOLE, Round.Mishap.KILL_AND_RETRY, 0))))
                .containsAll(names(OF_TABLES))
                .contains("Mishap.KILL_AND_RETRY", "Strategy.INCREMENTAL");
    }

    @Example
    @Tag("heavy")
    void everyUndoGivesTheLakeOfOneRun() throws IOException {
        List<DrawnTable> tables = Stream.of(DrawnTable.Mode.MERGE, DrawnTable.Mode.SCD2, DrawnTable.Mode.NONE)
                .map(mode -> new DrawnTable(
                        mode == DrawnTable.Mode.NONE ? 2 : 0,
                        List.of(mode == DrawnTable.Mode.NONE ? DrawnStep.AGGREGATE : DrawnStep.FILTER),
                        DrawnTable.Rule.CHECK,
                        mode,
                        nth(DrawnTable.Layout.values(), 0),
                        nth(DrawnTable.Export.values(), 1)))
                .toList();
        List<Round.Mishap> mishaps =
                List.of(Round.Mishap.NONE, Round.Mishap.RENAME, Round.Mishap.FORGET, Round.Mishap.RESTORE);
        List<Round> rounds = IntStream.range(0, mishaps.size())
                .mapToObj(round -> new Round(
                        IntStream.range(4 * round, 4 * round + 6)
                                .mapToObj(i -> new Round.Event(
                                        i % 3,
                                        i % 7,
                                        i % 4,
                                        i % 5 == 0,
                                        Round.LABELS.get(i % 8),
                                        Round.MAPS.get(i % 4)))
                                .toList(),
                        Round.Values.WHOLE,
                        mishaps.get(round),
                        0))
                .toList();
        assertThat(Scenario.play(tables, rounds)).contains("Mishap.RENAME", "Mishap.FORGET", "Mishap.RESTORE");
    }

    @Provide
    Arbitrary<List<DrawnTable>> tables() {
        return Combinators.combine(
                        Arbitraries.of(0, 1, 2, 3),
                        Arbitraries.of(DrawnStep.class).list().ofMaxSize(3),
                        Arbitraries.of(DrawnTable.Rule.class),
                        Arbitraries.of(DrawnTable.Mode.class),
                        Arbitraries.of(DrawnTable.Layout.class),
                        Arbitraries.of(DrawnTable.Export.class))
                .as(DrawnTable::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(3);
    }

    @Provide
    Arbitrary<List<Round>> rounds() {
        Arbitrary<Round.Event> event = Combinators.combine(
                        upTo(3),
                        upTo(5),
                        upTo(4),
                        Arbitraries.frequency(Tuple.of(4, false), Tuple.of(1, true)),
                        Arbitraries.of(Round.LABELS),
                        Arbitraries.of(Round.MAPS))
                .as(Round.Event::new);
        Arbitrary<Round.Values> values =
                Arbitraries.oneOf(Arbitraries.just(Round.Values.WHOLE), Arbitraries.of(Round.Values.class));
        return Combinators.combine(
                        event.list().ofMinSize(1).ofMaxSize(10), values, Arbitraries.of(Round.Mishap.class), upTo(29))
                .as(Round::new)
                .list()
                .ofMinSize(2)
                .ofMaxSize(3);
    }

    private static Arbitrary<Integer> upTo(int last) {
        return Arbitraries.integers().between(0, last).withDistribution(RandomDistribution.uniform());
    }

    private static <T> T nth(T[] choices, int number) {
        return choices[number % choices.length];
    }

    private static List<String> names(List<Class<? extends Enum<?>>> kinds) {
        return kinds.stream()
                .flatMap(kind -> Stream.<Enum<?>>of(kind.getEnumConstants()))
                .map(Scenario::name)
                .toList();
    }

    /** An annotation cannot take its seed and its number of tries from system properties. */
    static final class Settings implements AroundPropertyHook {
        @Override
        public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
            context.attributes().setSeed(System.getProperty("medallion.firstSeed", "1"));
            context.attributes().setTries(PIPELINES);
            return property.execute();
        }
    }
}
