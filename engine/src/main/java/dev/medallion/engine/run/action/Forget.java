package dev.medallion.engine.run.action;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.Export;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.Write;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.connector.file.FileConnector;
import dev.medallion.engine.connector.file.IngestedFiles;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.refresh.TableRefresh;
import dev.medallion.engine.refresh.analyze.TableAnalyzer;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.execute.Recomputation;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.Layout;
import dev.medallion.engine.storage.StateMigration;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.AuxiliaryTables;
import dev.medallion.engine.storage.state.TableState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/** Takes back the rows of some files, and keeps those files out. It takes effect with one commit of the table. */
final class Forget implements LakeAction {
    private static final int FILES_NAMED = 10;

    private final RunContext run;
    private final TableNode node;
    private final List<FileLogEntry> files;
    /** Those that the table has never read, as after a restore. */
    private final List<FileLogEntry> unread;

    private final boolean needsRefresh;
    private final List<String> effects = new ArrayList<>();

    Forget(RunContext run, TableNode node, String glob) {
        this.run = run;
        this.node = node;
        try (var cache = new CheckpointedRows()) {
            TableContext table = TableContext.open(run, node, cache);
            TableState state = table.previous().orElseThrow();
            if (!(table.connector().orElse(null) instanceof FileConnector source)
                    || state.fileLog().isEmpty()) {
                throw TableFailure.definition(node + " ingests no files; name the table whose source has the file");
            }
            Predicate<String> matches = matcher(source.source(), glob);
            var known = new IngestedFiles(run.lake(), node.name(), state);
            files = known.ingested().stream()
                    .filter(file -> matches.test(file.name()))
                    .toList();
            Set<String> seen = Stream.concat(files.stream(), known.forgotten().stream())
                    .map(FileLogEntry::name)
                    .filter(matches)
                    .collect(Collectors.toSet());
            List<FileLogEntry> waiting = source.unreadFiles(TableAnalyzer.request(table, state), matches);
            // A file with new bytes may be the correction, so it is let in.
            unread =
                    waiting.stream().filter(file -> !seen.contains(file.name())).toList();
            if (seen.isEmpty() && unread.isEmpty()) {
                throw TableFailure.definition("'" + glob + "' matches no file of " + node
                        + "; a glob starts from the source's path, and system.files lists the ingested files");
            }
            describeFiles(waiting.stream()
                    .map(FileLogEntry::name)
                    .filter(seen::contains)
                    .toList());
            Write write = node.spec().write();
            // A merged row does not say which one it replaced.
            needsRefresh = !files.isEmpty()
                    && table.auxiliaryTables().get(AuxiliaryTable.INGESTED).isEmpty()
                    && (!write.keys().isEmpty() || !Columns.has(table.stored().rows(), Columns.SOURCE_FILE));
            if (needsRefresh) {
                requireLosslessRefresh(state);
            }
            if (!files.isEmpty()) {
                describeRows(table);
            }
        }
    }

    private Predicate<String> matcher(Source source, String glob) {
        try {
            return IngestedFiles.matcher(run.values().path(requireNonNull(source.path())), glob);
        } catch (IllegalArgumentException e) {
            throw TableFailure.definition("'" + glob + "' is not a valid glob; check its brackets and braces");
        }
    }

    private void requireLosslessRefresh(TableState state) {
        String how = node + " can lose a file only by reading the others again, ";
        if (node.spec().write().comparesSnapshots()) {
            throw TableFailure.input(how + "which would end its history of snapshots; use restore");
        }
        try {
            Set<String> going = files.stream().map(FileLogEntry::name).collect(Collectors.toSet());
            for (FileLogEntry other : new IngestedFiles(run.lake(), node.name(), state).ingested()) {
                var path = RunParameters.isUri(other.name())
                        ? new Path(other.name())
                        : new Path("file", null, other.name());
                if (!going.contains(other.name())
                        && !other.ingestedAs().isEmpty()
                        && !path.getFileSystem(run.lake().hadoop()).exists(path)) {
                    throw TableFailure.input(how + "and " + other.name() + " is gone; put it back, or use restore");
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void describeFiles(List<String> changed) {
        if (files.isEmpty() && unread.isEmpty()) {
            effects.add("those files are forgotten already");
        }
        describeEach(
                Stream.concat(files.stream(), unread.stream())
                        .map(FileLogEntry::name)
                        .filter(Predicate.not(Set.copyOf(changed)::contains))
                        .toList(),
                " stays out until its bytes change");
        describeEach(changed, " has changed since it was read, so the next run reads it; to keep it out, move it away");
    }

    private void describeEach(List<String> names, String effect) {
        names.stream().limit(FILES_NAMED).forEach(name -> effects.add(name + effect));
        if (names.size() > FILES_NAMED) {
            effects.add("the same goes for " + Plural.of(names.size() - FILES_NAMED, "more file"));
        }
    }

    private void describeRows(TableContext table) {
        effects.add(
                needsRefresh
                        ? node + ": built again from its other files"
                        : node + ": loses "
                                + Plural.of(
                                        table.auxiliaryTables()
                                                .get(AuxiliaryTable.INGESTED)
                                                .orElse(table.stored())
                                                .rows()
                                                .filter(isOfFiles())
                                                .count(),
                                        "ingested row"));
        List<TableNode> readers = readers();
        long healing = readers.stream()
                .filter(reader -> !reader.spec().write().accumulates())
                .count();
        if (healing > 0) {
            effects.add("the next run brings the tables that read it up to date");
        }
        readers.stream()
                .filter(reader -> reader.spec().write().accumulates())
                .forEach(reader -> effects.add("not taken back: " + reader
                        + " records its runs, and keeps the old figures until a full refresh"));
        Stream.concat(Stream.of(node), readers.stream())
                .filter(each -> each.spec().export().stream().anyMatch(export -> export.mode() == Export.Mode.APPEND))
                .forEach(each -> effects.add("not taken back: what " + each + " has exported"));
    }

    private List<TableNode> readers() {
        return run.graph().withReaders(run.graph().readers(node.name())).stream()
                .filter(reader -> !reader.isView())
                .toList();
    }

    private Column isOfFiles() {
        return coalesce(col(Columns.SOURCE_FILE).isInCollection(names()), lit(false));
    }

    private List<String> names() {
        return files.stream().flatMap(file -> file.ingestedAs().stream()).toList();
    }

    @Override
    public List<String> effects() {
        return effects;
    }

    @Override
    public void apply() throws IOException {
        if (files.isEmpty() && unread.isEmpty()) {
            return;
        }
        Lake lake = run.lake();
        new StateMigration(lake, node.name()).finishIfNeeded();
        for (TableNode reader : files.isEmpty() ? List.<TableNode>of() : readers()) {
            StoredTable table = lake.open(lake.table(reader.name()));
            TableState.of(table)
                    .filter(state -> reader.spec().write().mode() == Write.Mode.APPEND && !state.inputsLoseRows())
                    .ifPresent(state -> table.recommit(ApiJson.write(state.withInputsLosingRows())));
        }
        try (var cache = new CheckpointedRows()) {
            TableContext table = TableContext.open(run, node, cache);
            TableState state = table.previous().orElseThrow();
            var log = new IngestedFiles(lake, node.name(), state);
            List<FileLogEntry> all =
                    Stream.concat(files.stream(), unread.stream()).toList();
            if (files.isEmpty() || needsRefresh) {
                table.stored().recommit(ApiJson.write(log.keepOut(state, all)));
            } else {
                remove(table, log.forget(state, all));
            }
            if (needsRefresh) {
                TableRefresh.run(run.refreshing(node.name()), node);
            }
        }
    }

    private void remove(TableContext table, TableState state) {
        AuxiliaryTables auxiliary = AuxiliaryTables.rollBack(
                run.lake(), node.name(), node.spec().write().maintain(), table.auxiliaryTables());
        Dataset<Row> keys =
                run.spark().createDataset(names(), Encoders.STRING()).toDF(Columns.SOURCE_FILE);
        for (AuxiliaryTable kind : List.of(AuxiliaryTable.QUARANTINE, AuxiliaryTable.INGESTED)) {
            auxiliary
                    .get(kind)
                    .ifPresent(stored -> auxiliary.commit(
                            kind, Change.replace(keys, stored.rows().limit(0))));
        }
        String next = ApiJson.write(state.withAuxiliaryTables(auxiliary.versions()));
        if (auxiliary.get(AuxiliaryTable.INGESTED).isEmpty()) {
            table.stored()
                    .stage(Change.replace(keys, table.stored().rows().limit(0)), Layout.of(node.spec()))
                    .commit(next);
        } else {
            table.stored().recommit(next);
            Recomputation.run(TableContext.open(run, node, table.cache()), "a file was forgotten");
        }
    }
}
