package dev.medallion.engine.storage;

import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/** Finds the tables of a lake in one table format. */
public interface TableCatalog extends AutoCloseable {
    StoredTable open(Path folder);

    /** That of the table's current version. A format may find it quicker than by opening the table. */
    default Optional<String> commitMetadata(Path folder) {
        return open(folder).commitMetadata();
    }

    /** Copies a table with its id and all its versions, in place of whatever is at the target. */
    void copy(Path from, Path to) throws IOException;

    /** Forgets a table whose folder is about to be deleted. */
    void unregister(Path folder);

    @Override
    void close();
}
