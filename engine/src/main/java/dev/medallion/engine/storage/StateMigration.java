package dev.medallion.engine.storage;

import dev.medallion.api.table.TableName;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Moves a table's state from the table's folder, where format 1 kept it, to the lake's root. The old folder counts until
 * the marker is written, and the new one from then on, so a kill at any point leaves one whole copy in use.
 */
public record StateMigration(Lake lake, TableName table) {
    private static final String MARKER = "migrated";
    private static final List<String> FOLDERS = List.of("ledger", "feed", "stream", "exports");
    private static final List<String> TABLES = List.of("events", "ingested");

    Path from() {
        return new Path(lake.table(table), LakePaths.STATE_FOLDER);
    }

    Path to() {
        return LakePaths.at(lake.root()).state(table);
    }

    /** Whether the old folder is still the one in use. */
    boolean isPending() {
        return hasOldFolder() && !exists(new Path(to(), MARKER));
    }

    public boolean hasOldFolder() {
        return exists(from());
    }

    public void finishIfNeeded() throws IOException {
        if (hasOldFolder()) {
            finish();
        }
    }

    /** Does what is left of the move. Nothing of the state may be open. */
    public void finish() throws IOException {
        if (isPending()) {
            copy();
            files().create(new Path(to(), MARKER), true).close();
        }
        TABLES.forEach(part -> lake.catalog().unregister(new Path(from(), part)));
        files().delete(from(), true);
    }

    private void copy() throws IOException {
        for (String part : FOLDERS) {
            if (exists(new Path(from(), part))) {
                Folders.copy(new Path(from(), part), new Path(to(), part), lake.hadoop());
            }
        }
        for (String part : TABLES) {
            if (lake.open(new Path(from(), part)).exists()) {
                lake.catalog().copy(new Path(from(), part), new Path(to(), part));
            }
        }
    }

    private boolean exists(Path path) {
        try {
            return files().exists(path);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private FileSystem files() throws IOException {
        return lake.root().getFileSystem(lake.hadoop());
    }
}
