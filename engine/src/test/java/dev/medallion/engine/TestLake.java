package dev.medallion.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.common.collect.Maps;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.engine.refresh.PlannedRefresh;
import dev.medallion.engine.refresh.Verdict;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.LakeReader;
import dev.medallion.engine.run.RunListener;
import dev.medallion.engine.run.StopSignal;
import dev.medallion.engine.run.StreamingProgress;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.delta.DeltaSnapshotTable;
import dev.medallion.engine.storage.iceberg.IcebergCatalog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A folder with files, a pipeline and its lake, run by the real engine. */
public final class TestLake {
    /** The table format of lakes that name none. The build runs the engine's tests once with each. */
    public static final String FORMAT = System.getProperty("medallion.format", "delta");

    private final Path folder;
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private String lakePath = "lake";
    private PipelineSpec spec;
    private int sparkStarts;
    private Consumer<String> onWarning = message -> {};

    public TestLake(Path folder) {
        this.folder = folder;
    }

    /** Keeps the tables elsewhere, for the pipelines declared from now on. */
    public TestLake at(String path) {
        lakePath = path;
        return this;
    }

    /** Declares the pipeline: the YAML of a spec without its lake's path. */
    public TestLake pipeline(String yaml) {
        try {
            ObjectNode json = (ObjectNode) new YAMLMapper().readTree(yaml);
            ObjectNode lake = json.withObjectProperty("lake").put("path", lakePath);
            lake.put("format", lake.path("format").asText(FORMAT));
            var result = SpecReader.pipeline(json);
            assertThat(result).isInstanceOf(SpecReader.Valid.class);
            spec = ((SpecReader.Valid<PipelineSpec>) result).spec();
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public TestLake file(String name, String... lines) {
        try {
            Files.createDirectories(path(name).getParent());
            Files.writeString(path(name), String.join("\n", lines) + "\n");
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public TestLake environment(String name, String value) {
        environment.put(name, value);
        return this;
    }

    public TestLake environment(Map<String, String> variables) {
        environment.putAll(variables);
        return this;
    }

    public Path path(String name) {
        return folder.resolve(name);
    }

    public List<String> warnings() {
        return warnings;
    }

    /** A table of a lake in the usual place, by its folder. */
    public StoredTable stored(String table) {
        var root = new org.apache.hadoop.fs.Path(lakePath.contains(":") ? lakePath : "file:" + path(lakePath));
        return FORMAT.equals("delta")
                ? DeltaSnapshotTable.latest(TestSpark.session(), new org.apache.hadoop.fs.Path(root, table))
                : new IcebergCatalog(
                                TestSpark.session(),
                                TestSpark.session().sparkContext().hadoopConfiguration(),
                                Map.of(),
                                "",
                                "")
                        .inLake(root, new org.apache.hadoop.fs.Path(root, table));
    }

    /** Does something at each note of a run, which is a way into the middle of one. */
    public TestLake onWarning(Consumer<String> action) {
        onWarning = action;
        return this;
    }

    public int sparkStarts() {
        return sparkStarts;
    }

    public Run newRun() {
        return new Run();
    }

    /** Runs the whole pipeline, which must succeed. */
    public Ran run() {
        return newRun().succeeds();
    }

    /** A query's rows, sorted, with their values as text between bars. */
    public List<String> rows(String sql) {
        return read(tables -> asText(tables.query(sql)));
    }

    /** What {@code verify} finds, by table. */
    public Map<String, Verdict> verify() {
        var verdicts = new TreeMap<String, Verdict>();
        engine().verify(newRun().request(), (table, verdict) -> verdicts.put(table.toString(), verdict));
        return verdicts;
    }

    /** What {@code plan} finds, by table. */
    public Map<String, PlannedRefresh> plan() {
        return engine().plan(
                        newRun().request(),
                        warning -> {},
                        plans -> Maps.uniqueIndex(plans, plan -> plan.table().toString()));
    }

    /** Hands the published tables to a reader. */
    public <T> T read(Function<LakeReader, T> reader) {
        return engine().read(newRun().request(), reader);
    }

    public static List<String> asText(Dataset<Row> rows) {
        return rows.collectAsList().stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(i -> String.valueOf(
                                row.get(i) instanceof scala.collection.Seq<?> ? row.getList(i) : row.get(i)))
                        .collect(Collectors.joining("|")))
                .sorted()
                .toList();
    }

    private Engine engine() {
        return new Engine(
                () -> {
                    sparkStarts++;
                    return TestSpark.session();
                },
                folder.toUri(),
                environment);
    }

    /** A run. Starting it again is a retry. */
    public final class Run {
        private final String uid = UUID.randomUUID().toString();
        private final Map<String, String> parameters = new HashMap<>();
        private Instant time = Instant.now();
        private List<String> tables = List.of();
        private List<String> fullRefresh = List.of();
        private RunAction action;

        public String name() {
            return "run-" + uid;
        }

        public Run forgetting(String table, String glob) {
            return doing(new RunAction(RunAction.Type.FORGET, table, glob, null, null, null, false));
        }

        public Run erasing(String table, String where, String key) {
            return doing(new RunAction(RunAction.Type.ERASE, table, null, where, key, null, false));
        }

        public Run restoring(String run) {
            return doing(new RunAction(RunAction.Type.RESTORE, null, null, null, null, run, false));
        }

        public Run doing(RunAction wanted) {
            action = wanted;
            return this;
        }

        public Run at(String runTime) {
            time = Instant.parse(runTime);
            return this;
        }

        public Run with(String parameter, String value) {
            parameters.put(parameter, value);
            return this;
        }

        public Run only(String... names) {
            tables = List.of(names);
            return this;
        }

        public Run refreshing(String... names) {
            fullRefresh = List.of(names);
            return this;
        }

        public Ran start() {
            return start((streamingProgress, stop) -> {});
        }

        /** Starts a run that does something after each batch, if it is continuous. */
        public Ran start(BiConsumer<StreamingProgress, StopSignal> afterBatch) {
            warnings.clear();
            var stop = new StopSignal();
            return new Ran(engine().run(
                            request(),
                            new RunListener() {
                                @Override
                                public void progress(List<TableStatus> statuses) {}

                                @Override
                                public void warn(String message) {
                                    warnings.add(message);
                                    onWarning.accept(message);
                                }

                                @Override
                                public void streamingProgress(StreamingProgress streamingProgress) {
                                    afterBatch.accept(streamingProgress, stop);
                                }
                            },
                            stop));
        }

        public Ran succeeds() {
            Ran ran = start();
            assertThat(ran.report().failure()).as("%s", ran.report().tables()).isNull();
            return ran;
        }

        public Ran fails(Reason reason) {
            Ran ran = start();
            assertThat(ran.report().failure())
                    .as("%s", ran.report())
                    .isNotNull()
                    .extracting(Failure::reason)
                    .isEqualTo(reason);
            return ran;
        }

        private RunRequest request() {
            return new RunRequest(name(), uid, time, spec, parameters, tables, fullRefresh, action);
        }
    }

    /** What a run reported. */
    public record Ran(RunReport report) {
        public TableStatus table(String name) {
            return report.tables().stream()
                    .filter(table -> table.name().equals(name))
                    .findFirst()
                    .orElseThrow();
        }

        public TableStatus.Strategy strategy(String name) {
            return table(name).strategy();
        }

        public String message() {
            return report.failure().message();
        }
    }
}
