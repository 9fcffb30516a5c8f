package dev.medallion.engine.spark.python;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.graph.PythonUse;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.pipeline.PythonSpec;
import dev.medallion.api.python.PythonLine;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.sql.SqlLine;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.PythonFailures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.GatewayScope;
import dev.medallion.engine.spark.sql.PythonRunner;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.spark.sql.SqlScope;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.python.Py4JServer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.jspecify.annotations.Nullable;
import py4j.ClientServer;
import py4j.GatewayServer;

/** A pipeline's Python for one run. Nothing starts until a table needs it. */
public final class PythonSession implements PythonRunner, AutoCloseable {
    private final PipelineSpec spec;
    private final RunParameters values;
    private final Supplier<SparkSession> spark;
    private final Consumer<String> progress;
    private final Map<TableName, PythonUse> uses = new ConcurrentHashMap<>();
    /** For each UDF that SQL knows, the files that importing it read. */
    private final Map<String, List<String>> registered = new HashMap<>();

    private @Nullable PythonProcess process;
    private @Nullable JsonNode checked;
    private @Nullable Py4JServer gateway;
    private @Nullable GatewayObjects objects;
    private boolean isConnected;

    public PythonSession(
            PipelineSpec spec, RunParameters values, Supplier<SparkSession> spark, Consumer<String> progress) {
        this.spec = spec;
        this.values = values;
        this.spark = spark;
        this.progress = progress;
    }

    private PythonUse use(TableNode table) {
        return uses.computeIfAbsent(table.name(), any -> PythonUse.of(spec.pythonOrNone(), table));
    }

    /** Does not wait for the process. */
    public synchronized void startIfUsedBy(List<TableNode> tables) {
        if (spec.usesPython() && tables.stream().map(this::use).anyMatch(PythonUse::runsPython)) {
            start(tables);
        }
    }

    /** @param tables those whose imports are checked */
    private PythonProcess start(List<TableNode> tables) {
        String named = spec.sparkConf()
                .getOrDefault("spark.pyspark.python", values.environment().getOrDefault("PYSPARK_PYTHON", ""));
        String interpreter = named.isEmpty()
                ? new VirtualEnvironment(values.environment(), progress)
                        .python(spec.pythonOrNone().requirements())
                : named;
        try {
            process = new PythonProcess(interpreter, values);
        } catch (IOException e) {
            throw new TableFailure(
                    Reason.ERROR, "cannot write to the temporary folder (" + e.getMessage() + "); free space there", e);
        }
        checked = null;
        isConnected = false;
        ObjectNode request =
                request("load").put("pyspark", VirtualEnvironment.PYSPARK).put("isOwnEnvironment", named.isEmpty());
        request.set("python", ApiJson.MAPPER.valueToTree(spec.pythonOrNone()));
        ObjectNode sources = request.putObject("tables");
        new TableGraph(spec)
                .tables().stream()
                        .filter(table -> table.spec().python() != null)
                        .forEach(table -> sources.put(
                                table.name().toString(), table.spec().python()));
        tables.forEach(table ->
                request.withArrayProperty("checkedTables").add(table.name().toString()));
        tables.stream()
                .flatMap(table -> use(table).modules().keySet().stream())
                .distinct()
                .forEach(request.withArrayProperty("checkedModules")::add);
        process.send(request);
        return process;
    }

    /** Fails if the process was started, and lacks a package that the code needs. */
    public synchronized void requirePackages() {
        if (process != null) {
            checked = checked == null ? process.receive() : checked;
            succeeded(checked);
        }
    }

    private PythonProcess connected() {
        // One table's crash must not fail the others.
        if (process != null && isConnected && !process.isAlive()) {
            process.close();
            process = null;
            unregister();
        }
        PythonProcess started = process == null ? start(List.of()) : process;
        requirePackages();
        if (!isConnected) {
            if (gateway == null) {
                objects = new GatewayObjects(spark.get());
                gateway = new Py4JServer(spark.get().sparkContext().getConf());
                gateway.start();
                (gateway.server() instanceof ClientServer pinned
                                ? pinned.getJavaServer()
                                : (GatewayServer) gateway.server())
                        .getGateway()
                        .putObject("medallion", objects);
            }
            started.send(
                    request("connect").put("port", gateway.getListeningPort()).put("secret", gateway.secret()));
            succeeded(started.receive());
            isConnected = true;
        }
        return started;
    }

    @Override
    public synchronized Dataset<Row> table(SqlScope scope, TableName name) {
        ObjectNode request = request("table").put("name", name.toString());
        requireNonNull(uses.get(name)).modules().keySet().forEach(request.putArray("modules")::add);
        return call(
                scope,
                request.set(
                        "parameters", ApiJson.MAPPER.valueToTree(scope.values().parameters())));
    }

    @Override
    public synchronized Dataset<Row> step(
            SqlScope scope, String function, Dataset<Row> rows, Map<String, String> options) {
        connected();
        requireNonNull(objects).setRows(rows);
        return call(scope, request("step").put("name", function).set("options", ApiJson.MAPPER.valueToTree(options)));
    }

    private Dataset<Row> call(SqlScope scope, ObjectNode request) {
        PythonProcess python = connected();
        JsonNode answer = succeeded(GatewayScope.during(scope, () -> {
            python.send(request);
            return python.receive();
        }));
        answer.path("parameters").forEach(name -> scope.dependencies().parameter(name.asText()));
        if (answer.path("listsParameters").asBoolean()) {
            scope.dependencies().parameterNames();
        }
        answer.path("files").forEach(path -> scope.dependencies().file(path.asText()));
        return requireNonNull(objects).rows();
    }

    @Override
    public void prepare(TableNode table, Dependencies dependencies) {
        if (spec.usesPython() && use(table).runsPython()) {
            use(table).unrepeatableCall().ifPresent(dependencies::unrepeatable);
            use(table).functions().forEach(function -> register(function).forEach(dependencies::file));
        }
    }

    /** Makes the UDFs that the query calls known. */
    public void prepareQuery(String sql) {
        PythonUse.calledIn(sql, spec.pythonOrNone()).forEach(this::register);
    }

    private synchronized List<String> register(String function) {
        PythonProcess python = connected();
        return registered.computeIfAbsent(
                function,
                any -> Failures.inField("spec.python.functions", () -> {
                    if (spark.get().sessionState().functionRegistry().functionExists(identifier(function))) {
                        throw TableFailure.definition(
                                "SQL already has a function " + PythonSpec.nameOf(function) + "; rename " + function);
                    }
                    python.send(request("function").put("name", function));
                    return succeeded(python.receive())
                            .path("files")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList();
                }));
    }

    private static FunctionIdentifier identifier(String function) {
        return new FunctionIdentifier(PythonSpec.nameOf(function));
    }

    private void unregister() {
        registered
                .keySet()
                .forEach(function ->
                        spark.get().sessionState().functionRegistry().dropFunction(identifier(function)));
        registered.clear();
    }

    private static ObjectNode request(String kind) {
        return ApiJson.MAPPER.createObjectNode().put("kind", kind);
    }

    private JsonNode succeeded(JsonNode answer) {
        if (!answer.has("error")) {
            return answer;
        }
        String line = PythonFailures.line(answer.path("traceback").asText())
                .map(PythonLine::note)
                .orElse("");
        Optional<Throwable> thrown = objects == null ? Optional.empty() : objects.takeThrown();
        Failure failure = thrown.map(Failures::explain)
                .orElseGet(() -> answer.path("error").asText().matches("(?s)\\S*MemoryError.*")
                        ? new Failure(
                                Reason.DRIVER_OUT_OF_MEMORY,
                                "Python ran out of memory; collect fewer rows, or raise driver.memory")
                        : new Failure(
                                Reason.INVALID_DEFINITION, answer.path("error").asText()));
        String message =
                StringUtils.abbreviate(SqlLine.without(failure.message()).replaceAll("\\s+", " "), 500);
        throw new TableFailure(
                failure.reason(), PythonLine.in(message).isPresent() ? message : message + line, thrown.orElse(null));
    }

    /** Frees what the code has cached, which would keep its executors alive. */
    public synchronized void releaseCaches() {
        if (objects != null) {
            objects.releaseCaches();
        }
    }

    @Override
    public synchronized void close() {
        releaseCaches();
        unregister();
        if (process != null) {
            process.close();
        }
        if (gateway != null) {
            gateway.shutdown();
        }
    }
}
