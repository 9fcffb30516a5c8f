package dev.medallion.engine.storage;

import dev.medallion.engine.spark.KeySet;
import dev.medallion.engine.spark.RowDifference;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One version of a table, which later commits do not affect. A table that was never written has no columns or rows. */
public interface StoredTable extends ReadableTable {

    /** The version that the engine's last commit made, or -1. A restored table has that of the version restored. */
    long ownVersion();

    /** An earlier version, if the log still has it. */
    Optional<StoredTable> at(long version);

    /** Just this version, also if a restore has since gone back before it. Empty if it, or one of its files, is gone. */
    default Optional<StoredTable> exactly(long version) {
        return version < 0 || version > tableVersion().version()
                ? Optional.empty()
                : at(version).filter(found -> canRestore(version));
    }

    /** The version that was the current one at that time, if the table still knows. */
    OptionalLong versionAt(Instant time);

    /** Commits other metadata with the same rows. */
    StoredTable recommit(String metadata);

    /**
     * Deletes every byte of the earlier versions: their files, logs and statistics. It follows an overwrite, which leaves
     * no row marked as deleted. To a reader that had caught up, the table is unchanged.
     */
    void purgeHistory();

    /** A version that has the rows of the given one, if its files are still there. */
    default Optional<StoredTable> withRowsOf(TableVersion earlier) {
        if (!earlier.id().equals(tableVersion().id())) {
            return Optional.empty();
        }
        // That version may have been compacted and vacuumed; the one before the last write then has the same rows.
        return at(Math.max(earlier.version(), ownVersion() - 1))
                .filter(later -> later.since(earlier) instanceof ChangesSince.Unchanged)
                .or(() -> exactly(earlier.version()))
                .filter(found -> canRestore(found.tableVersion().version()));
    }

    @Override
    default Optional<Scan> addedDespiteRewrite(TableVersion earlier, boolean mayLoseRows) {
        return withRowsOf(earlier)
                .map(before -> RowDifference.onSharedColumns(before.rows(), rows()))
                .filter(difference -> mayLoseRows || difference.removed().isEmpty())
                .map(difference -> new ComputedRows(difference.added()));
    }

    /** Empty if the columns have changed, or the log or a file of that time is gone. Compaction is not a change. */
    Optional<RowChanges> rowChangesSince(TableVersion earlier);

    /** The rows with the columns of {@link RowPlaces}. The position means nothing where the table cannot mark rows as deleted. */
    Dataset<Row> rowsWithPlaces();

    /** The rows of these files, which are named as in {@link #rowsWithPlaces}. */
    Scan inFiles(Set<String> files);

    /** The rows of the files that hold any of the keys. It takes a scan of the key's columns. */
    default Scan inFilesWith(KeySet keys) {
        return inFiles(RowPlaces.filesOf(keys.matching(rowsWithPlaces())));
    }

    /** What a reader has to support beyond the format's first version. */
    Set<String> readerFeatures();

    /** Whether a partition column keeps empty text apart from null. */
    boolean keepsEmptyPartitionValues();

    long fileCount();

    /** What the entries of {@code partitionBy} are worth for each of such rows. */
    List<Column> partitionValues(Dataset<Row> rows, List<String> partitionBy);

    /** Writes the change's files. No reader sees them before the commit. */
    Staged stage(Change change, Layout layout);

    /** Whether an earlier version still has all its files. */
    boolean canRestore(long version);

    /** Makes an earlier version the current one, if {@link #canRestore} allows it. */
    StoredTable restore(long version);

    /** Merges small files, and clusters them if the layout says so. */
    void compact();

    /** Merges the files below a size, in each partition that has at least so many. */
    void compactSmallFiles(long belowBytes, int atLeast);

    /** Deletes the files that no version of the given past uses. */
    void vacuum(Duration retain);

    /** A change that is written but not yet visible. */
    interface Staged {
        /** How many of the change's rows there were. */
        long rowsAdded();

        /** How many stored rows go, replaced ones among them. */
        long rowsRemoved();

        /** Publishes rows and metadata at once, or fails if another writer changed the table in the meantime. */
        StoredTable commit(String metadata);
    }
}
