package dev.medallion.engine.storage;

import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** A lake whose tables can be opened. */
public record Lake(Path root, Configuration hadoop, TableCatalog catalog) implements LakePaths, AutoCloseable {
    public StoredTable open(Path folder) {
        return catalog.open(folder);
    }

    /** Where the table's state is now, which is the place of format 1 until it was moved. */
    @Override
    public Path state(TableName name) {
        var migration = new StateMigration(this, name);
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
}
