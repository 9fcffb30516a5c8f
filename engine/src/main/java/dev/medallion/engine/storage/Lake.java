package dev.medallion.engine.storage;

import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A lake whose tables can be opened. */
public record Lake(Path root, Configuration hadoop, TableCatalog catalog, Map<TableName, TableName> earlierNames)
        implements LakePaths, AutoCloseable {
    public Lake(Path root, Configuration hadoop, TableCatalog catalog) {
        this(root, hadoop, catalog, Map.of());
    }

    public StoredTable open(Path folder) {
        return catalog.open(folder);
    }

    /** Where the table's state is now, which is the place of format 1 until it was moved. */
    @Override
    public Path state(TableName name) {
        var migration = new StateMigration(this, earlierNames.getOrDefault(name, name));
        return migration.isPending() ? migration.from() : migration.to();
    }

    @Override
    public void close() {
        catalog.close();
    }

    /** The tables that have a folder here, whether or not a pipeline declares them. */
    public List<TableName> tableFolders() {
        var found = new ArrayList<TableName>();
        for (Layer layer : Layer.values()) {
            try {
                Stream.of(root.getFileSystem(hadoop).listStatus(new Path(root, layer.toString())))
                        .filter(FileStatus::isDirectory)
                        .map(folder -> folder.getPath().getName())
                        .filter(name -> name.matches(TableName.PATTERN))
                        .sorted()
                        .forEach(name -> found.add(new TableName(layer, name)));
            } catch (FileNotFoundException e) {
                // The layer has no table.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return found;
    }

    public FileSystem files() {
        try {
            return root.getFileSystem(hadoop);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Deletes a table, or any other folder. */
    public void delete(Path folder) throws IOException {
        catalog.unregister(folder);
        if (!files().delete(folder, true) && files().exists(folder)) {
            throw new IOException("cannot delete " + folder);
        }
    }

    /** The lake before these tables have moved to their new names. */
    public Lake beforeRenames(Map<TableName, TableName> pending) {
        return new Lake(root, hadoop, catalog, pending);
    }

    @Override
    public Path table(TableName name) {
        return LakePaths.super.table(earlierNames.getOrDefault(name, name));
    }

    @Override
    public Path quarantine(TableName name) {
        return LakePaths.super.quarantine(earlierNames.getOrDefault(name, name));
    }
}
