package dev.medallion.engine.convergence;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.run.Failure;
import dev.medallion.engine.CrashingFileSystem;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.refresh.PlannedRefresh;
import dev.medallion.engine.run.LakeReader;
import dev.medallion.engine.storage.StoredTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** Plays rounds on a pipeline, and after each compares its lake with one that was built in one run. */
final class Scenario {
    private static final String COMMIT = "/(_delta_log/\\d+|metadata/v\\d+\\.metadata)\\.json";
    private static final List<String> KILL_POINTS = List.of(
            ".*/gold/t\\d+" + COMMIT,
            ".*/lake/bronze/events" + COMMIT,
            ".*/quarantine/\\w+" + COMMIT,
            ".*/_medallion/.*" + COMMIT + "|.*/exports/.*json",
            ".*/out/t\\d+(/part-[^/]+)?|.*/lake/gold/t0" + COMMIT);

    private final Path folder;
    private final DrawnPipeline pipeline;
    private final TestLake lake;
    private final TestLake files;
    private final Set<Integer> redefined = new HashSet<>();
    private final Set<String> reached = new TreeSet<>();
    private String firstColumns;
    private boolean columnsChanged;
    private String lastRun;
    private int renamed = -1;

    private Scenario(Path folder, List<DrawnTable> tables) {
        this.folder = folder;
        this.pipeline = new DrawnPipeline(tables);
        this.lake = lake("batched");
        this.files = new TestLake(folder);
    }

    /** Returns the names of the cases that were reached. */
    static Set<String> play(List<DrawnTable> tables, List<Round> rounds) throws IOException {
        Path folder = Files.createTempDirectory("convergence");
        var scenario = new Scenario(folder, tables);
        try {
            for (int number = 0; number < rounds.size(); number++) {
                scenario.play(rounds.get(number), number);
            }
        } catch (AssertionError e) {
            throw new AssertionError(e.getMessage() + "\nin " + scenario.yaml("batched") + scenario.lake.warnings(), e);
        } finally {
            FileUtils.deleteDirectory(folder.toFile());
        }
        for (DrawnTable table : scenario.pipeline.tables()) {
            Stream.concat(table.steps().stream(), Stream.of(table.rule(), table.mode(), table.layout(), table.export()))
                    .forEach(choice -> scenario.reached.add(name(choice)));
        }
        return scenario.reached;
    }

    static String name(Enum<?> choice) {
        return choice.getDeclaringClass().getSimpleName() + "." + choice;
    }

    private TestLake lake(String name) {
        return new TestLake(folder.resolve(name))
                .at("crash:" + folder.resolve(name + "/lake"))
                .pipeline(yaml(name));
    }

    private String yaml(String name) {
        return pipeline.yaml("crash:" + folder.resolve(name + "/out"));
    }

    private void play(Round round, int number) throws IOException {
        files.file("events/" + number + ".json", round.lines(number));
        if (number == 0 || round.target() % 2 == 0) {
            files.file("keys/" + number + ".json", "{\"wanted\":\"" + round.target() % 4 + "\"}", "{\"wanted\":\"1\"}");
        }
        reached.add(name(round.values()));
        forceIncrements();
        boolean isKill = round.mishap().name().startsWith("KILL");
        TestLake.Run run = prepare(number > 0 || isKill ? round.mishap() : Round.Mishap.NONE, round.target());
        TestLake.Ran ran = run.start();
        lastRun = run.name();
        renamed = -1;
        assertThat(ran.report().failure()).as("round %d", number).isNull();
        ran.report().tables().forEach(table -> reached.add(name(table.strategy())));
        String columns = lake.stored("bronze/events").rows().schema().catalogString();
        firstColumns = number == 0 ? columns : firstColumns;
        columnsChanged |= !columns.equals(firstColumns);
        // An undisturbed first run is a build in one run.
        if (number > 0 || isKill) {
            compare(number);
        }
    }

    /** These tables are so small that {@code auto} would rebuild them. Those that have no increment stay on it. */
    private void forceIncrements() {
        String yaml =
                yaml("batched").replace("{name: t" + renamed + ", ", "{name: t" + renamed + ", renamedFrom: moved, ");
        for (PlannedRefresh table : lake.pipeline(yaml).plan().values()) {
            if (table.strategy() != null
                    && table.methods().stream()
                            .noneMatch(method -> method.matches(
                                    ".*(no increment|its write mode|leaves earlier rows|adds what).*"))) {
                yaml = yaml.replace(
                        "{name: " + table.table().name() + ", ",
                        "{name: " + table.table().name() + ", refresh: incremental, ");
            }
        }
        lake.pipeline(yaml);
    }

    /** Lets the mishap happen, and returns the run that follows it. */
    private TestLake.Run prepare(Round.Mishap mishap, int target) {
        int place = target % pipeline.tables().size();
        TestLake.Run run = lake.newRun();
        switch (mishap) {
            case NONE -> {}
            case EDIT -> {
                pipeline.edit(place);
                forceIncrements();
                redefined.addAll(pipeline.withReaders(place));
                run.refreshing(pipeline.withReaders(place).stream()
                        .filter(reader -> pipeline.tables().get(reader).keepsEarlierRows())
                        .map(DrawnPipeline::name)
                        .toArray(String[]::new));
            }
            case KILL_AND_RETRY, KILL_AND_NEW_RUN -> {
                if (!kill(mishap == Round.Mishap.KILL_AND_RETRY ? run : lake.newRun(), target)) {
                    return run;
                }
            }
            case COMPACTION -> everyTable().forEach(StoredTable::compact);
            case COMPACTION_AND_VACUUM -> {
                everyTable().forEach(StoredTable::compact);
                everyTable().forEach(table -> table.vacuum(Duration.ZERO));
            }
            case ONE_TABLE_FIRST ->
                lake.newRun().only(DrawnPipeline.name(place)).succeeds();
            case FULL_REFRESH -> run.refreshing("bronze.events");
            case FORGET -> forget(run);
            case RESTORE -> {
                // A mistaken refresh, after which each table goes on from where it was.
                lake.newRun().refreshing("bronze.events").succeeds();
                Failure refusal =
                        lake.newRun().restoring(lastRun).start().report().failure();
                if (refusal != null) {
                    // Only a table that retains no earlier version may stand in the way.
                    assertThat(refusal.message()).contains("it is gone, by a vacuum");
                    assertThat(yaml("batched")).contains("retain: 0s");
                    return run;
                }
            }
            case RENAME -> {
                String yaml = yaml("batched");
                String name = "t" + place;
                lake.pipeline(yaml.replace("{name: " + name + ", ", "{name: moved, renamedFrom: " + name + ", ")
                                .replace("gold." + name + ",", "gold.moved,"))
                        .run();
                renamed = place;
                forceIncrements();
            }
        }
        reached.add(name(mishap));
        return run;
    }

    /** A file is ingested and taken back. The tables that record their runs keep its rows until a refresh. */
    private void forget(TestLake.Run next) {
        String file = "bad-" + UUID.randomUUID() + ".json";
        try {
            Files.copy(files.path("events/0.json"), files.path("events/" + file));
            lake.run();
            lake.newRun().forgetting("bronze.events", file).succeeds();
            List<Integer> places =
                    IntStream.range(0, pipeline.tables().size()).boxed().toList();
            places.stream()
                    .filter(place -> pipeline.tables().get(place).readsFiles())
                    .forEach(place -> lake.newRun()
                            .forgetting(DrawnPipeline.name(place), file)
                            .succeeds());
            redefined.addAll(places);
            next.refreshing(places.stream()
                    .filter(place -> pipeline.tables().get(place).recordsRuns())
                    .map(DrawnPipeline::name)
                    .toArray(String[]::new));
            Files.delete(files.path("events/" + file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** False if the run had no such commit. */
    private boolean kill(TestLake.Run run, int target) {
        return CrashingFileSystem.crashing(folder, KILL_POINTS.get(target % KILL_POINTS.size()), run::start) > 0;
    }

    private Stream<StoredTable> everyTable() {
        return Stream.concat(
                        Stream.of("bronze/events"),
                        IntStream.range(0, pipeline.tables().size()).mapToObj(place -> "gold/t" + place))
                .map(table -> lake.stored(table));
    }

    private void compare(int number) throws IOException {
        TestLake once = lake("once" + number);
        once.run();
        for (int place = -1; place < pipeline.tables().size(); place++) {
            String name = place < 0 ? "bronze.events" : DrawnPipeline.name(place);
            Function<LakeReader, List<String>> table = reader -> LakeContents.table(reader, name);
            Function<LakeReader, List<String>> quarantine = reader -> LakeContents.quarantine(reader, name);
            assertThat(lake.read(table))
                    .as("%s in round %d", name, number)
                    .containsExactlyInAnyOrderElementsOf(once.read(table));
            assertThat(lake.read(quarantine))
                    .as("the quarantine of %s in round %d", name, number)
                    .containsExactlyInAnyOrderElementsOf(once.read(quarantine));
            if (place >= 0) {
                compareExport(place, once);
            }
        }
    }

    private void compareExport(int place, TestLake once) throws IOException {
        List<JsonNode> sent = LakeContents.export(lake.path("out/t" + place));
        List<JsonNode> atOnce = LakeContents.export(once.path("out/t" + place));
        var export = assertThat(comparable(sent, place)).as("the export of t%d", place);
        if (pipeline.tables().get(place).export() == DrawnTable.Export.APPEND && redefined.contains(place)) {
            // What was sent cannot be taken back.
            export.containsAll(comparable(atOnce, place));
        } else {
            export.containsExactlyInAnyOrderElementsOf(comparable(atOnce, place));
        }
    }

    // Rows that were sent keep the types that they had then.
    private List<String> comparable(List<JsonNode> rows, int place) {
        boolean wasRetyped = columnsChanged && pipeline.tables().get(place).export() == DrawnTable.Export.APPEND;
        return LakeContents.canonical(rows.stream()
                        .map(row -> (wasRetyped ? ((ObjectNode) row).deepCopy().without(List.of("key", "value")) : row)
                                .toString())
                        .toList())
                .toList();
    }
}
