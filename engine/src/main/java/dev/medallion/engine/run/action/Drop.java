package dev.medallion.engine.run.action;

import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StateMigration;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Deletes a table that the pipeline no longer declares. */
public record Drop(RunContext run, TableName table) implements LakeAction {
    /** The tables that the engine wrote to this lake, and the pipeline does not store. */
    public static List<TableName> undeclared(RunContext run) {
        Lake lake = run.lake();
        return lake.tableFolders().stream()
                .filter(name -> run.graph()
                                .owner(name.toString())
                                .filter(table -> !table.isView())
                                .isEmpty()
                        && !lake.earlierNames().containsValue(name)
                        && isOwn(lake, name))
                .toList();
    }

    private static boolean isOwn(Lake lake, TableName name) {
        try {
            return lake.catalog().commitMetadata(lake.table(name)).isPresent();
        } catch (TableFailure ofAnotherFormat) {
            return false;
        }
    }

    @Override
    public List<String> effects() {
        Lake lake = run.lake();
        if (lake.earlierNames().containsValue(table)) {
            throw TableFailure.definition(table + " is about to be renamed; run the pipeline, or remove renamedFrom");
        }
        if (!lake.tableFolders().contains(table)) {
            throw TableFailure.definition("there is no table " + table + " in the lake; "
                    + (undeclared(run).isEmpty()
                            ? "it has none to drop"
                            : "the undeclared ones are " + undeclared(run)));
        }
        if (!isOwn(lake, table) && !wasBegun()) {
            throw TableFailure.input(
                    lake.table(table) + " holds no table that Medallion wrote; delete it with what did");
        }
        return List.of(
                table + ": its rows, versions, quarantine and progress are deleted, and no restore brings them back");
    }

    private Path mark() {
        return run.lake().state(table).suffix(".dropping");
    }

    private boolean wasBegun() {
        try {
            return run.lake().files().exists(mark());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void apply() throws IOException {
        new StateMigration(run.lake(), table).finishIfNeeded();
        run.lake().files().create(mark(), true).close();
        delete(run.lake(), table);
        run.lake().files().delete(mark(), false);
    }

    // The table's own folder goes last, since it is what shows that something is left.
    static void delete(Lake lake, TableName table) throws IOException {
        for (AuxiliaryTable kind : AuxiliaryTable.values()) {
            lake.delete(kind.folder(lake, table));
        }
        lake.files().delete(lake.state(table), true);
        lake.delete(lake.table(table));
    }
}
