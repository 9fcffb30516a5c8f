package dev.medallion.engine.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.connector.factory.Connectors;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.Lake;
import io.openlineage.client.OpenLineage;
import io.openlineage.client.OpenLineage.RunEvent;
import io.openlineage.client.OpenLineage.RunEvent.EventType;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.OptionConverters;

/** A run and its tables as OpenLineage's events. The pipeline is a job, and each table one below it. */
final class LineageEvents {
    private static final OpenLineage MODEL = new OpenLineage(URI.create("https://medallion.dev"));

    private final RunContext run;
    private final LakeReader reader;
    private final String namespace;
    private final String job;
    private final Instant start;
    private final UUID runId;

    private record Name(String namespace, String name) {
        static Name of(Path path) {
            URI uri = path.toUri();
            String scheme = String.valueOf(uri.getScheme()).replace("s3a", "s3");
            return uri.getAuthority() == null
                    ? new Name(scheme, uri.getPath())
                    : new Name(
                            scheme + "://" + uri.getAuthority(),
                            scheme.equals("hdfs")
                                    ? uri.getPath()
                                    : uri.getPath().replaceFirst("^/", ""));
        }
    }

    LineageEvents(RunContext run, String namespace, String job, Instant start) {
        this.run = run;
        this.reader = new LakeReader(run);
        this.namespace = namespace;
        this.job = job;
        this.start = start;
        runId = id(job);
    }

    // Each attempt is a run of its own.
    private UUID id(String name) {
        return UUID.nameUUIDFromBytes((run.request().uid() + start + name).getBytes(StandardCharsets.UTF_8));
    }

    RunEvent started() {
        return event(EventType.START, job, runFacets(null))
                .eventTime(start.atZone(ZoneOffset.UTC))
                .build();
    }

    /** Each is made only when the stream gets to it. */
    Stream<RunEvent> ended(RunReport report) {
        Failure failure = report.failure();
        return Stream.concat(
                report.tables().stream()
                        .filter(table -> table.state() == TableStatus.State.SUCCEEDED
                                || table.state() == TableStatus.State.FAILED)
                        .flatMap(this::ofTable),
                Stream.of(event(
                                failure == null ? EventType.COMPLETE : EventType.FAIL,
                                job,
                                runFacets(failure == null ? null : failure.message()))
                        .build()));
    }

    private OpenLineage.RunEventBuilder event(EventType type, String name, OpenLineage.RunFacetsBuilder facets) {
        return MODEL.newRunEventBuilder()
                .eventType(type)
                .eventTime(ZonedDateTime.now(ZoneOffset.UTC))
                .run(MODEL.newRun(id(name), facets.build()))
                .job(MODEL.newJobBuilder().namespace(namespace).name(name).build());
    }

    private OpenLineage.RunFacetsBuilder runFacets(@Nullable String error) {
        OpenLineage.RunFacetsBuilder facets = MODEL.newRunFacetsBuilder()
                .nominalTime(MODEL.newNominalTimeRunFacetBuilder()
                        .nominalStartTime(run.request().runTime().atZone(ZoneOffset.UTC))
                        .build());
        return error == null
                ? facets
                : facets.errorMessage(MODEL.newErrorMessageRunFacetBuilder()
                        .message(error)
                        .programmingLanguage("JAVA")
                        .build());
    }

    private Stream<RunEvent> ofTable(TableStatus status) {
        TableNode table = run.graph().owner(status.name()).orElseThrow();
        boolean failed = status.state() == TableStatus.State.FAILED;
        List<OpenLineage.InputDataset> inputs = Stream.concat(
                        source(table).stream(), table.storedReads().stream().map(this::name))
                .map(name -> input(name).build())
                .toList();
        Stream<RunEvent> built = child(
                table.toString(),
                failed ? String.valueOf(status.message()) : null,
                status.seconds(),
                inputs,
                List.of(output(table, status)));
        // The results of rules belong to an input, so they are a job of their own, as dbt's tests are.
        return table.spec().expect().isEmpty() || (failed && status.violations().isEmpty())
                ? built
                : Stream.concat(built, child(table + ".expect", null, 0, List.of(checked(table, status)), List.of()));
    }

    private Stream<RunEvent> child(
            String name,
            @Nullable String error,
            double seconds,
            List<OpenLineage.InputDataset> inputs,
            List<OpenLineage.OutputDataset> outputs) {
        OpenLineage.ParentRunFacet parent = MODEL.newParentRunFacetBuilder()
                .run(MODEL.newParentRunFacetRunBuilder().runId(runId).build())
                .job(MODEL.newParentRunFacetJobBuilder()
                        .namespace(namespace)
                        .name(job)
                        .build())
                .build();
        ZonedDateTime began = ZonedDateTime.now(ZoneOffset.UTC).minus(Duration.ofMillis(Math.round(seconds * 1000)));
        return Stream.of(
                event(EventType.START, job + "." + name, runFacets(null).parent(parent))
                        .eventTime(began)
                        .build(),
                event(
                                error == null ? EventType.COMPLETE : EventType.FAIL,
                                job + "." + name,
                                runFacets(error).parent(parent))
                        .inputs(inputs)
                        .outputs(outputs)
                        .build());
    }

    private static OpenLineage.InputDatasetBuilder input(Name name) {
        return MODEL.newInputDatasetBuilder().namespace(name.namespace).name(name.name);
    }

    private OpenLineage.InputDataset checked(TableNode table, TableStatus status) {
        return input(name(table.toString()))
                .inputFacets(MODEL.newInputDatasetInputFacetsBuilder()
                        .dataQualityAssertions(MODEL.newDataQualityAssertionsDatasetFacetBuilder()
                                .assertions(table.spec().expect().stream()
                                        .map(rule -> {
                                            long violations =
                                                    status.violations().getOrDefault(rule.name(), 0L);
                                            return MODEL.newDataQualityAssertionsDatasetFacetAssertionsBuilder()
                                                    .assertion(rule.name())
                                                    .success(violations == 0)
                                                    .actual(String.valueOf(violations))
                                                    .expected("0")
                                                    .build();
                                        })
                                        .toList())
                                .build())
                        .build())
                .build();
    }

    private OpenLineage.OutputDataset output(TableNode table, TableStatus status) {
        Name name = name(table.toString());
        OpenLineage.OutputDatasetBuilder output =
                MODEL.newOutputDatasetBuilder().namespace(name.namespace).name(name.name);
        if (status.state() == TableStatus.State.FAILED) {
            return output.build();
        }
        var lineage = MODEL.newColumnLineageDatasetFacetFieldsBuilder();
        reader.lineage(table)
                .forEach((column, origins) -> lineage.put(
                        column,
                        MODEL.newColumnLineageDatasetFacetFieldsAdditionalBuilder()
                                .inputFields(
                                        origins.stream().flatMap(this::fields).toList())
                                .build()));
        List<OpenLineage.SchemaDatasetFacetFields> columns = Stream.of(
                        run.input(table.toString()).rows().schema().fields())
                .map(field -> MODEL.newSchemaDatasetFacetFieldsBuilder()
                        .name(field.name())
                        .type(field.dataType().catalogString())
                        .description(OptionConverters.toJava(field.getComment()).orElse(null))
                        .build())
                .toList();
        return output.facets(MODEL.newDatasetFacetsBuilder()
                        .schema(MODEL.newSchemaDatasetFacet(columns))
                        .columnLineage(MODEL.newColumnLineageDatasetFacetBuilder()
                                .fields(lineage.build())
                                .build())
                        .build())
                .outputFacets(MODEL.newOutputDatasetOutputFacetsBuilder()
                        .outputStatistics(MODEL.newOutputStatisticsOutputDatasetFacetBuilder()
                                .rowCount(status.rowsWritten())
                                .build())
                        .build())
                .build();
    }

    /** The stored columns behind {@code <layer>.<table>.<column>}, which may be a view's. */
    private Stream<OpenLineage.InputField> fields(String origin) {
        String[] parts = origin.split("\\.", 3);
        String table = parts[0] + "." + parts[1];
        return run.graph()
                .owner(table)
                .filter(TableNode::isView)
                .map(view -> reader.lineage(view).getOrDefault(parts[2], Set.of()).stream()
                        .flatMap(this::fields))
                .orElseGet(() -> Stream.of(MODEL.newInputFieldBuilder()
                        .namespace(name(table).namespace)
                        .name(name(table).name)
                        .field(parts[2])
                        .build()));
    }

    private Name name(String table) {
        Optional<ExternalTable> external = run.request().spec().external(table);
        if (external.isPresent()) {
            String path = external.get().path();
            return path != null
                    ? Name.of(run.values().path(path))
                    : new Name(
                            "iceberg",
                            run.values().fill(requireNonNull(external.get().table())));
        }
        TableName owner = run.graph().owner(table).orElseThrow().name();
        Lake lake = run.lakeOf(owner);
        return Name.of(table.equals(owner.quarantine()) ? lake.quarantine(owner) : lake.table(owner));
    }

    private Optional<Name> source(TableNode table) {
        return Optional.ofNullable(table.spec().source())
                .flatMap(source -> Connectors.of(source).watchedPath())
                .map(path -> Name.of(run.values().path(path)));
    }
}
