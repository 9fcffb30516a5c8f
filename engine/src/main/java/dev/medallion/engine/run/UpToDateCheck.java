package dev.medallion.engine.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.Export;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.validation.Catalogs;
import dev.medallion.engine.connector.factory.Connectors;
import dev.medallion.engine.connector.file.FileConnector;
import dev.medallion.engine.run.action.Journal;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.spark.sql.Dependencies;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.cloud.BucketProbe;
import dev.medallion.engine.storage.state.AssertDependencies;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.TableState;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds without Spark that a run has nothing to do. A file in the lake records that, with this spec and these source
 * files, tables in this state need no work. The sources are listed before a run reads them, so a file that arrives
 * meanwhile voids the record. It only ever saves time: on any doubt or fault the run goes ahead.
 */
final class UpToDateCheck {
    private static final Logger LOG = LoggerFactory.getLogger(UpToDateCheck.class);
    // Raise it when a release has work to do on a lake that an earlier one left up to date.
    private static final int FORMAT = 2;

    private final RunRequest request;
    private final RunParameters values;
    private final TableGraph graph;
    private final Configuration hadoop;
    private final LakePaths lakePaths;
    private final String inputs;

    private record Entry(int format, String run, String inputs, String tables) {}

    private UpToDateCheck(RunRequest request, RunParameters values, BucketProbe buckets, TableGraph graph)
            throws IOException {
        this.request = request;
        this.values = values;
        this.graph = graph;
        PipelineSpec spec = request.spec();
        hadoop = buckets.hadoop();
        var fingerprint = new Fingerprint(hadoop);
        Path given = values.path(spec.lake().path());
        buckets.require(given, "lake.path");
        Path root = fingerprint.files(given).makeQualified(given);
        lakePaths = LakePaths.at(root);
        fingerprint.text(ApiJson.write(spec) + new TreeMap<>(request.parameters()));
        for (Path path : readPaths(fingerprint)) {
            buckets.require(path, "source.path");
            fingerprint.source(path, root);
        }
        inputs = fingerprint.digest();
    }

    static String sourceFiles(RunRequest request, RunParameters values, BucketProbe buckets) throws IOException {
        return new UpToDateCheck(request, values, buckets, new TableGraph(request.spec())).inputs;
    }

    /** Empty where files alone do not tell whether there is work. */
    static Optional<UpToDateCheck> observe(RunRequest request, RunParameters values, BucketProbe buckets) {
        PipelineSpec spec = request.spec();
        var graph = new TableGraph(spec);
        boolean asksServers = !spec.lake().catalog().isEmpty()
                || spec.external().stream().anyMatch(table -> table.path() == null)
                || graph.tables().stream().map(TableNode::spec).anyMatch(UpToDateCheck::needsMoreThanFiles);
        if (asksServers
                || spec.runsContinuously()
                || request.action() != null
                || !request.tables().isEmpty()
                || !request.fullRefresh().isEmpty()) {
            return Optional.empty();
        }
        try {
            boolean isUnsafe = !spec.lake().holdsDelta()
                    && Catalogs.hazard(values.path(spec.lake().path()).toString(), Map.of())
                            .isPresent();
            return isUnsafe ? Optional.empty() : Optional.of(new UpToDateCheck(request, values, buckets, graph));
        } catch (IOException | RuntimeException e) {
            LOG.debug("Cannot tell without Spark whether anything changed", e);
            return Optional.empty();
        }
    }

    // The state of a stream is beyond what is looked at here.
    private static boolean needsMoreThanFiles(TableSpec table) {
        Source source = table.source();
        return table.watermark() != null
                || table.export().stream().anyMatch(export -> export.path() == null)
                || (source != null && Connectors.of(source).watchedPath().isEmpty());
    }

    private List<Path> readPaths(Fingerprint fingerprint) {
        var paths = new ArrayList<>(
                request.spec().jarPaths().stream().map(values::path).toList());
        for (ExternalTable table : request.spec().external()) {
            Optional.ofNullable(table.path())
                    .ifPresent(path -> paths.add(new Path(values.path(path), logFolder(table.format()))));
        }
        for (TableNode table : graph.tables()) {
            Source source = table.spec().source();
            if (source != null) {
                fingerprint.text(values.fill(source.options()).toString());
                Connectors.of(source).watchedPath().map(values::path).ifPresent(paths::add);
            }
        }
        return paths;
    }

    /** A retry goes the long way, which reports what its run did to each table. */
    boolean nothingChanged() {
        try {
            Optional<Entry> entry = read().filter(
                            last -> last.inputs().equals(inputs) && !last.run().equals(request.uid()));
            return entry.isPresent()
                    && entry.get().tables().equals(tables())
                    && Journal.file(new Fingerprint(hadoop).files(file()), lakePaths)
                            .read()
                            .isEmpty();
        } catch (IOException | RuntimeException e) {
            LOG.debug("Cannot read the fingerprint of the last run", e);
            return false;
        }
    }

    /** It needs no lock, since each record is a file of its own. */
    void recordIdleRun(RunReport report) {
        try {
            var history = new RunHistory(new Fingerprint(hadoop).files(file()), lakePaths);
            history.record(RunRecord.started(request, Instant.now()).ended(report, Map.of()));
            history.expire(request.spec().history().retention());
        } catch (IOException e) {
            LOG.warn("Cannot record this run in the lake's history", e);
        }
    }

    /** To be called after a run that succeeded, while it has the lock. */
    void record(Lake lake) {
        try {
            if (graph.stored().stream()
                    .allMatch(table -> TableState.of(lake.open(lake.table(table.name())))
                            .filter(UpToDateCheck::isRunIndependent)
                            .isPresent())) {
                var entry = new Entry(FORMAT, request.uid(), inputs, tables());
                try (OutputStream out = new Fingerprint(hadoop).files(file()).create(file(), true)) {
                    out.write(ApiJson.write(entry).getBytes(StandardCharsets.UTF_8));
                }
            }
        } catch (IOException | FSError | RuntimeException e) {
            LOG.debug("Cannot write the fingerprint for the next run", e);
        }
    }

    private static boolean isRunIndependent(TableState state) {
        AssertDependencies asserts = state.asserts();
        return isRunIndependent(state.values(), state.nondeterministic())
                && (asserts == null || isRunIndependent(asserts.values(), asserts.nondeterministic()));
    }

    private static boolean isRunIndependent(Map<String, String> used, @Nullable String nondeterministic) {
        return nondeterministic == null && used.keySet().stream().allMatch(Dependencies::isRunIndependent);
    }

    private String tables() throws IOException {
        var fingerprint = new Fingerprint(hadoop);
        String log = logFolder(request.spec().lake().format());
        for (TableNode table : graph.tables()) {
            fingerprint.tree(new Path(lakePaths.table(table.name()), log), lakePaths.root());
            for (AuxiliaryTable kind : AuxiliaryTable.values()) {
                fingerprint.tree(new Path(kind.folder(lakePaths, table.name()), log), lakePaths.root());
            }
            fingerprint.tree(FileConnector.fileLogFolder(lakePaths, table.name()), lakePaths.root());
            for (Export export : table.spec().export()) {
                fingerprint.text(values.fill(export.options()).toString());
                fingerprint.presence(values.path(requireNonNull(export.path())));
            }
        }
        return fingerprint.digest();
    }

    private static String logFolder(LakeSpec.Format format) {
        return format == LakeSpec.Format.DELTA ? "_delta_log" : "metadata";
    }

    private Optional<Entry> read() throws IOException {
        try (InputStream in = new Fingerprint(hadoop).files(file()).open(file())) {
            return Optional.of(ApiJson.MAPPER.readValue(in, Entry.class)).filter(entry -> entry.format() == FORMAT);
        } catch (FileNotFoundException e) {
            return Optional.empty();
        }
    }

    private Path file() {
        return new Path(lakePaths.lockFile().getParent(), "rest.json");
    }
}
