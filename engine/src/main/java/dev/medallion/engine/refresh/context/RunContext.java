package dev.medallion.engine.refresh.context;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.python.PythonSession;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.spark.sql.TimeTravel;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.cloud.BucketProbe;
import dev.medallion.engine.storage.state.EarlierVersion;
import dev.medallion.engine.transform.stream.StreamingQueries;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * What the tables of one run, or of one batch of a continuous run, share.
 *
 * @param refreshed the tables named for a full refresh
 * @param downstreamOfRefresh those and all that read them
 * @param today the value of {@code current_date()}
 *
 */
public record RunContext(
        SparkSession spark,
        RunRequest request,
        TableGraph graph,
        Lake lake,
        Optional<Deferral> deferral,
        RunParameters values,
        Set<TableName> refreshed,
        Set<TableName> downstreamOfRefresh,
        LocalDate today,
        String jarsDigest,
        BucketProbe buckets,
        StreamingQueries streams,
        PythonSession python,
        ExternalTables externalTables,

        Consumer<String> warnings)
        implements TimeTravel {

    public boolean isContinuous() {
        return request.spec().runsContinuously();
    }

    public boolean defers(TableName table) {
        return deferral.filter(other -> other.tables().contains(table)).isPresent();
    }

    /** The lake from which a table is read. */
    public Lake lakeOf(TableName table) {
        return defers(table) ? deferral.orElseThrow().lake() : lake;
    }

    /** The table of this name in {@code spec.external}, if it has one. */
    public Optional<StoredTable> external(String name) {
        return request.spec().external(name).map(table -> externalTables.get(this, table));
    }

    /** The present version of a stored table, a quarantine or an external table. */
    public StoredTable input(String name) {
        return external(name).orElseGet(() -> {
            TableName owner = graph.owner(name).orElseThrow().name();
            Lake its = lakeOf(owner);
            return its.open(name.equals(owner.quarantine()) ? its.quarantine(owner) : its.table(owner));
        });
    }

    /** One that has gathered nothing yet. */
    public Dependencies noDependencies() {
        return new Dependencies(values, today, jarsDigest);
    }

    @Override
    public Dataset<Row> version(String table, long version) {
        return EarlierVersion.of(lakeOf(stored(table)), stored(table), version)
                .table()
                .rows();
    }

    @Override
    public Dataset<Row> timestamp(String table, Instant time) {
        return EarlierVersion.at(lakeOf(stored(table)), stored(table), time)
                .table()
                .rows();
    }

    private TableName stored(String table) {
        return graph.owner(table)
                .filter(node -> !node.isView() && node.name().toString().equals(table))
                .map(TableNode::name)
                .orElseThrow(
                        () -> TableFailure.definition(
                                table
                                        + " is none of the pipeline's stored tables, so it has no versions here; for a view or a quarantine, use query --as-of"));
    }

    /** The same run on another view of its lake. */
    public RunContext on(Lake other) {
        return new RunContext(
                spark,
                request,
                graph,
                other,
                deferral,
                values,
                refreshed,
                downstreamOfRefresh,
                today,
                jarsDigest,
                buckets,
                streams,
                python,
                externalTables,
                warnings);
    }

    /** The same run, with a full refresh of just this table. */
    public RunContext refreshing(TableName table) {
        return new RunContext(
                spark,
                request,
                graph,
                lake,
                deferral,
                values,
                Set.of(table),
                Set.of(table),
                today,
                jarsDigest,
                buckets,
                streams,
                python,
                externalTables,
                warnings);
    }
}
