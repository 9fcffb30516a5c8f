package dev.medallion.engine.run.action;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.connector.export.Exports;
import dev.medallion.engine.refresh.context.Renames;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.Folders;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StateMigration;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.TableState;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;

/** Moves the tables that have {@code renamedFrom}, with their quarantines and state. */
public record Rename(RunContext run) {
    /** @param isCopied whether the new table is whole, so that only the old one is left to delete */
    public record Move(TableName from, TableName to, boolean isCopied) {}

    /** The earlier name of each table that has not moved yet. It writes nothing. */
    public static Map<TableName, TableName> pending(Lake lake, TableGraph graph) {
        var pending = new HashMap<TableName, TableName>();
        for (TableNode table : graph.stored()) {
            table.earlierName()
                    .filter(old -> lake.open(lake.table(old)).exists())
                    .filter(old -> isBeingCopied(lake, table.name())
                            || !lake.open(lake.table(table.name())).exists())
                    .ifPresent(old -> pending.put(table.name(), old));
        }
        return pending;
    }

    private static boolean isBeingCopied(Lake lake, TableName table) {
        return Journal.file(lake)
                .read()
                .map(Journal::move)
                .filter(move -> move.to.equals(table) && !move.isCopied)
                .isPresent();
    }

    public void apply() throws IOException {
        Lake lake = run.lake();
        for (Map.Entry<TableName, TableName> names : pending(lake, run.graph()).entrySet()) {
            run.warnings().accept(names.getKey() + ": moving it from " + names.getValue());
            move(lake, new Move(names.getValue(), names.getKey(), false));
        }
        // Stored, so that renamedFrom can then be taken out of the pipeline.
        for (TableNode renamed : run.graph().tables().stream()
                .filter(table -> table.earlierName().isPresent())
                .toList()) {
            for (TableNode reader : run.graph().storedReaders(renamed.name())) {
                StoredTable table = lake.open(lake.table(reader.name()));
                TableState.of(table).ifPresent(state -> {
                    TableState migrated = Renames.migrated(
                            state, reader, run.graph(), run.request().spec());
                    if (!migrated.equals(state)) {
                        table.recommit(ApiJson.write(migrated));
                    }
                });
            }
        }
    }

    static void move(Lake lake, Move move) throws IOException {
        if (!move.isCopied) {
            Journal.file(lake).write(new Journal(TableState.FORMAT, null, null, null, move));
            copy(lake, move.from, move.to);
            Journal.file(lake)
                    .write(new Journal(TableState.FORMAT, null, null, null, new Move(move.from, move.to, true)));
        }
        Drop.delete(lake, move.from);
        Journal.file(lake).delete();
    }

    private static void copy(Lake lake, TableName from, TableName to) throws IOException {
        new StateMigration(lake, from).finishIfNeeded();
        Drop.delete(lake, to);
        Set<String> tables = Stream.of(AuxiliaryTable.values())
                .map(kind -> kind.folder(lake, from).getName())
                .collect(Collectors.toSet());
        for (FileStatus part :
                lake.files().exists(lake.state(from)) ? lake.files().listStatus(lake.state(from)) : new FileStatus[0]) {
            if (!tables.contains(part.getPath().getName())) {
                Folders.copy(part.getPath(), lake.state(to, part.getPath().getName()), lake.hadoop());
            }
        }
        Exports.firstFolder(lake, to)
                .write(Exports.firstFolder(lake, from)
                        .read()
                        .orElse(lake.table(from).toString()));
        for (AuxiliaryTable kind : AuxiliaryTable.values()) {
            if (lake.open(kind.folder(lake, from)).exists()) {
                lake.catalog().copy(kind.folder(lake, from), kind.folder(lake, to));
            }
        }
        lake.catalog().copy(lake.table(from), lake.table(to));
    }
}
