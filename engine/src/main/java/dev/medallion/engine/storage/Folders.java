package dev.medallion.engine.storage;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;

/** Work on whole folders. */
public final class Folders {
    private Folders() {}

    /** Copies a folder in place of whatever is at the target. It is not atomic. */
    public static void copy(Path from, Path to, Configuration hadoop) throws IOException {
        FileSystem files = from.getFileSystem(hadoop);
        files.delete(to, true);
        if (!FileUtil.copy(files, from, files, to, false, hadoop)) {
            throw new IOException("cannot copy " + from + " to " + to);
        }
    }

    /** Every file below the folder. */
    public static Set<Path> files(FileSystem files, Path folder) throws IOException {
        var found = new HashSet<Path>();
        for (FileStatus entry : files.listStatus(folder)) {
            found.addAll(entry.isDirectory() ? files(files, entry.getPath()) : Set.of(entry.getPath()));
        }
        return found;
    }

    /** Deletes the other files, and the folders that this leaves empty, whose names may be values. Says whether any file is left. */
    public static boolean deleteAllBut(FileSystem files, Path folder, Predicate<Path> kept) throws IOException {
        boolean anyIsLeft = false;
        for (FileStatus entry : Stream.of(files.listStatus(folder)).sorted().toList()) {
            if (entry.isDirectory() ? deleteAllBut(files, entry.getPath(), kept) : kept.test(entry.getPath())) {
                anyIsLeft = true;
            } else if (!files.delete(entry.getPath(), true) && files.exists(entry.getPath())) {
                throw new IOException("cannot delete a file in " + folder);
            }
        }
        return anyIsLeft;
    }
}
