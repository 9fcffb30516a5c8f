package dev.medallion.engine;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.sql.Relations;
import dev.medallion.api.table.TableName;
import dev.medallion.api.validation.Nearest;
import dev.medallion.api.validation.Problem;
import dev.medallion.engine.build.RunContext;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.lock.LakeLock;
import dev.medallion.engine.progress.Companion;
import dev.medallion.engine.progress.Companions;
import dev.medallion.engine.quality.Quarantine;
import dev.medallion.engine.scope.Dependencies;
import dev.medallion.engine.scope.RunValues;
import dev.medallion.engine.scope.Scope;
import dev.medallion.engine.spelling.Spellings;
import java.net.URI;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Runs and queries pipelines. The same engine serves the command and the driver pod. */
public final class Engine {
    private static final Duration WAIT_FOR_LAKE = Duration.ofMinutes(10);

    private final SparkSession spark;
    private final URI baseFolder;
    private final Map<String, String> environment;

    /**
     * Makes an engine on a session from {@link Sessions}.
     *
     * @param baseFolder where relative paths start
     * @param environment what {@code ${env:NAME}} reads
     */
    public Engine(SparkSession spark, URI baseFolder, Map<String, String> environment) {
        this.spark = spark;
        this.baseFolder = baseFolder;
        this.environment = environment;
    }

    /** Brings the requested tables up to date. A failure is in the report, never thrown. */
    public RunReport run(RunRequest request, RunListener listener) {
        List<Problem> problems = Selection.problems(request);
        if (!problems.isEmpty()) {
            return new RunReport(
                    List.of(),
                    new Failure(Reason.INVALID_DEFINITION, problems.get(0).toString()));
        }
        var values = new RunValues(request, baseFolder, environment);
        Selection selection = Selection.of(request);
        var board = new Board(selection.tables(), listener, values::redact);
        try (Jars jars = jars(request.spec(), values)) {
            Lake lake = Lakes.open(spark, request.spec(), values);
            LocalDate today = LocalDate.now(Spellings.sessionZone(spark));
            var run = new RunContext(
                    spark,
                    request,
                    selection.graph(),
                    lake,
                    values,
                    selection.refreshed(),
                    selection.belowRefreshed(),
                    today,
                    jars.digest(),
                    board::notice);
            LakeLock lock = LakeLock.acquire(lake.lockFile(), lake.hadoop(), WAIT_FOR_LAKE, board::notice);
            try (lock) {
                new Scheduler(run, board).build(selection.tables());
                new Upkeep(run, board).maintain(selection.tables());
            }
            return board.report();
        } catch (Exception e) {
            board.log("The run", e);
            return board.report(Failures.explain(e));
        }
    }

    /**
     * Hands the result of a query over the published tables to a reader, and returns what that makes of it.
     *
     * @param request gives the pipeline and the values of its parameters
     * @throws TableFailure for any fault, with one line that explains it
     */
    public <T> T query(RunRequest request, String sql, Function<Dataset<Row>, T> reader) {
        var values = new RunValues(request, baseFolder, environment);
        try (Jars jars = jars(request.spec(), values)) {
            Lake lake = Lakes.open(spark, request.spec(), values);
            var graph = new TableGraph(request.spec());
            var tables = new HashMap<String, Dataset<Row>>();
            Relations.in(sql).forEach(name -> tables.put(name, published(lake, graph, name)));
            return reader.apply(
                    new Scope(spark, values, new Dependencies(values, LocalDate.EPOCH, jars.digest()), tables)
                            .query(sql));
        } catch (Exception e) {
            Failure failure = Failures.explain(e);
            throw new TableFailure(failure.reason(), values.redact(failure.message()));
        }
    }

    private Dataset<Row> published(Lake lake, TableGraph graph, String name) {
        TableName owner = graph.owner(name)
                .map(TableNode::name)
                .orElseThrow(() -> TableFailure.definition("unknown table '" + name + "'; "
                        + Nearest.hint(
                                name,
                                graph.tables().stream()
                                        .map(table -> name.startsWith("quarantine.")
                                                ? table.name().quarantine()
                                                : table.name().toString())
                                        .toList())));
        if (name.equals(owner.quarantine())) {
            return Companions.committed(lake, owner, Companion.QUARANTINE)
                    .map(StoredTable::rows)
                    .orElseGet(() -> Quarantine.empty(spark));
        }
        StoredTable table = lake.open(lake.table(owner));
        if (!table.exists()) {
            throw TableFailure.input(name + " is not in the lake at " + lake.root() + " yet; run the pipeline first");
        }
        return table.rows();
    }

    private Jars jars(PipelineSpec spec, RunValues values) {
        return new Jars(spark, spec.jars().stream().map(values::path).toList());
    }
}
