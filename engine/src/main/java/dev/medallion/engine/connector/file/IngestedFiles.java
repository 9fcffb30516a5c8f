package dev.medallion.engine.connector.file;

import dev.medallion.api.table.TableName;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import dev.medallion.engine.connector.file.tracking.FileLog;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.connector.file.tracking.KnownColumns;
import dev.medallion.engine.connector.file.tracking.SegmentStore;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.state.TableState;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.PathMatcher;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;

/** The files that a table has ingested, and those that it was told to forget. */
public final class IngestedFiles {
    private final FileLog ingested;
    private final FileLog forgotten;

    public IngestedFiles(Lake lake, TableName table, TableState state) {
        var storage = new SourceFileSystems(lake.hadoop());
        Path folder = FileConnector.fileLogFolder(lake, table);
        ingested = new FileLog(new SegmentStore(storage, folder), state.fileLog());
        forgotten = new FileLog(new SegmentStore(storage, forgottenFolder(folder)), state.forgottenFiles());
    }

    static Path forgottenFolder(Path fileLogFolder) {
        return new Path(fileLogFolder.getParent(), "forgotten");
    }

    public List<FileLogEntry> ingested() {
        return List.copyOf(ingested.entries());
    }

    public List<FileLogEntry> forgotten() {
        return List.copyOf(forgotten.entries());
    }

    /** Tells whether a file's name is one that the glob, from the source's path, stands for. A folder stands for all below it. */
    public static Predicate<String> matcher(Path source, String glob) {
        String given = SourceFile.nameOf(source);
        String fixed = given.replaceFirst("/[^/]*[*?\\[{].*", "");
        String relative = glob.replaceFirst("^\\./", "").replaceFirst("/$", "");
        PathMatcher pattern = FileSystems.getDefault().getPathMatcher("glob:" + relative);
        return name -> {
            String below = name.equals(given)
                    ? source.getName()
                    : name.startsWith(fixed + "/") ? name.substring(fixed.length() + 1) : name;
            return name.equals(glob)
                    || (below + "/").startsWith(relative + "/")
                    || pattern.matches(new File(below).toPath());
        };
    }

    /** Writes the segments, and returns the state that a commit must have for the files to be kept out. */
    public TableState keepOut(TableState state, List<FileLogEntry> files) throws IOException {
        return state.withFiles(
                state.fileLog(), forgotten.record(List.of(), files, KnownColumns.NONE, false, Instant.now()));
    }

    /** The same, for a table that no longer has their rows. */
    public TableState forget(TableState state, List<FileLogEntry> files) throws IOException {
        return state.withFiles(
                ingested.record(
                        files.stream().map(FileLogEntry::name).toList(),
                        List.of(),
                        ingested.columns(),
                        false,
                        Instant.now()),
                keepOut(state, files).forgottenFiles());
    }
}
