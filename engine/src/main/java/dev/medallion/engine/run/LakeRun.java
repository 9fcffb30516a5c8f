package dev.medallion.engine.run;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.Register;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.run.RunReport;
import dev.medallion.api.run.RunRequest;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.metastore.Registrar;
import dev.medallion.engine.refresh.RefreshLosses;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.action.Drop;
import dev.medallion.engine.run.action.Journal;
import dev.medallion.engine.run.action.LakeAction;
import dev.medallion.engine.run.action.Rename;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.run.metrics.Advice;
import dev.medallion.engine.run.metrics.TaskMetricsListener;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.lock.LakeLock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a run does while it has the lake's lock, from its first record in the history to its last. */
record LakeRun(
        PipelineSession pipeline,
        RunContext context,
        TableSelection selection,
        RunStatusTracker tracker,
        TaskMetricsListener metrics,
        RunListener listener) {
    private static final Duration WAIT_FOR_LAKE = Duration.ofMinutes(10);

    RunReport run(Instant start, StopSignal stop, Optional<UpToDateCheck> check) throws Exception {
        Lake lake = context.lake();
        RunAction action = context.request().action();
        if (action != null && action.dryRun()) {
            return report(planned(action));
        }
        LakeLock lock =
                LakeLock.acquire(lake.lockFile(), context.request().uid(), lake.hadoop(), WAIT_FOR_LAKE, tracker::warn);
        try {
            if (!acceptsLosses()) {
                return tracker.report(
                        new Failure(Reason.CANCELLED, "the full refresh was declined, and nothing was written"));
            }
            RunReport report = recorded(RunRecord.started(context.request(), start), stop);
            check.filter(any -> report.failure() == null).ifPresent(upToDate -> upToDate.record(lake));
            return report;
        } finally {
            try (lock) {
                pipeline.stopStreams();
            }
        }
    }

    private RunContext beforeRenames() {
        return context.on(context.lake().beforeRenames(Rename.pending(context.lake(), context.graph())));
    }

    private LakeAction planned(RunAction action) {
        return LakeAction.plan(beforeRenames(), action);
    }

    private boolean acceptsLosses() {
        List<String> losses = context.refreshed().isEmpty() ? List.of() : new RefreshLosses(beforeRenames()).find();
        losses.forEach(tracker::warn);
        return losses.isEmpty() || listener.acceptsLosses();
    }

    private RunReport recorded(RunRecord started, StopSignal stop) {
        var history = new RunHistory(context.lake());
        history.record(started);
        Optional<LineageSender> lineage = LineageSender.of(context, started.start());
        lineage.ifPresent(LineageSender::started);
        Consumer<RunReport> record = report -> {
            RunRecord ended = started.ended(report, versions(history));
            // The failure of an erasure may quote its expression.
            history.record(
                    started.action() != null && started.action().startsWith("erase") ? ended.withoutValues() : ended);
            history.expire(context.request().spec().history().retention());
        };
        RunReport report;
        try {
            report = registered(work(stop, soFar -> {
                record.accept(soFar);
                register().ifPresent(failure -> tracker.warn(failure.message()));
            }));
        } catch (Throwable e) {
            tracker.log("The run", e);
            report = tracker.report(Failures.explain(e));
        }
        record.accept(report);
        if (lineage.isPresent()) {
            lineage.get().ended(report);
        }
        return report;
    }

    private RunReport registered(RunReport report) {
        Optional<Failure> failure = register();
        return report.failure() != null
                ? report
                : new RunReport(report.tables(), failure.orElse(null), report.advice());
    }

    /** A branch's tables are not production's, so they get no names. */
    private Optional<Failure> register() {
        Register register = context.request().spec().lake().register();
        try {
            if (register != null && context.deferral().isEmpty()) {
                new Registrar(context.lake(), register, context.values()).bringUpToDate(selection.tables());
            }
            return Optional.empty();
        } catch (TableFailure e) {
            return Optional.of(new Failure(
                    e.reason(),
                    context.values()
                            .redact("the tables are published, but not all are registered: " + e.getMessage())));
        }
    }

    private RunReport work(StopSignal stop, Consumer<RunReport> record) throws IOException, InterruptedException {
        RunRequest request = context.request();
        Journal.finish(context);
        if (request.action() != null) {
            // A drop of a table that is about to be renamed has to be refused, so it moves nothing first.
            if (request.action().type() != RunAction.Type.DROP) {
                new Rename(context).apply();
            }
            LakeAction action = planned(request.action());
            RunReport report = report(action);
            action.apply();
            return report;
        }
        new Rename(context).apply();
        List<String> undeclared = undeclared(context);
        undeclared.forEach(tracker::warn);
        return request.spec().runsContinuously()
                ? new ContinuousRun(pipeline, request, context.values(), listener, metrics, record).run(stop)
                : once(undeclared);
    }

    private RunReport report(LakeAction action) {
        return new RunReport(
                List.of(),
                null,
                action.effects().stream().map(context.values()::redact).toList());
    }

    static List<String> undeclared(RunContext run) {
        return run.deferral().isPresent()
                ? List.of()
                : Drop.undeclared(run).stream()
                        .map(
                                table -> table
                                        + " is in the lake, and no longer declared as a stored table; if it was renamed, give the new one renamedFrom, or else delete it with medallion drop")
                        .toList();
    }

    private RunReport once(List<String> undeclared) {
        List<TableNode> tables = selection.builtIn(context).tables();
        tracker.select(tables);
        new DagRunner(context, tracker, metrics).build(tables);
        Set<String> changed = tracker.changed();
        new TableMaintenance(context, tracker).maintain(tables, changed);
        var advice = new Advice(context.request().spec(), metrics);
        Stream<String> onTables = tables.stream()
                .filter(table -> changed.contains(table.name().toString()))
                .flatMap(table ->
                        advice.on(table, context.lake().open(context.lake().table(table.name()))).stream());
        // A terminal has shown the warnings, and a cluster has only the advice.
        Stream<String> onCluster = Stream.concat(advice.onExecutors().stream(), undeclared.stream())
                .filter(any -> !context.spark().sparkContext().isLocal());
        RunReport report = tracker.report();
        return new RunReport(
                report.tables(),
                report.failure(),
                Stream.concat(onTables, onCluster).toList());
    }

    /** Those of tables that the run left out are taken from the last record. While an action is unfinished there are none. */
    private Map<String, TableVersion> versions(RunHistory history) {
        Lake lake = context.lake();
        try {
            if (Journal.file(lake.files(), lake).read().isPresent()) {
                return Map.of();
            }
            var versions = new TreeMap<>(
                    selection.tables().size() == context.graph().tables().size()
                            ? Map.<String, TableVersion>of()
                            : history.latestVersions());
            selection.tables().stream()
                    .filter(table -> !table.isView() && !context.defers(table.name()))
                    .forEach(table -> {
                        StoredTable stored = lake.open(lake.table(table.name()));
                        if (stored.exists()) {
                            versions.put(table.name().toString(), stored.tableVersion());
                        }
                    });
            return versions;
        }
        // The run has failed on that table, and says why.
        catch (Exception e) {
            return Map.of();
        }
    }
}
