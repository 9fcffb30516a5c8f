package dev.medallion.engine.storage.cloud;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** On S3 one request lists a thousand files below a folder at any depth, while a walk takes one for each folder. */
public final class FlatListing {
    private FlatListing() {}

    public static boolean suits(FileSystem files) {
        return "s3a".equals(files.getUri().getScheme());
    }

    /**
     * The files below the path, up to a limit.
     *
     * @param leftOut takes a path below it, and whether that is a folder
     */
    public static List<FileStatus> of(FileSystem files, Path path, int limit, BiPredicate<Path, Boolean> leftOut)
            throws IOException {
        var found = new ArrayList<FileStatus>();
        for (var listing = files.listFiles(path, true); found.size() < limit && listing.hasNext(); ) {
            FileStatus file = listing.next();
            boolean wanted = !leftOut.test(file.getPath(), false);
            for (Path folder = file.getPath().getParent();
                    wanted && folder.depth() > path.depth();
                    folder = folder.getParent()) {
                wanted = !leftOut.test(folder, true);
            }
            if (wanted) {
                found.add(file);
            }
        }
        return found;
    }
}
