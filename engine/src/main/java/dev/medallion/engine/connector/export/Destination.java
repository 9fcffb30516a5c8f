package dev.medallion.engine.connector.export;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;

/** Puts an export in place by renaming it from a hidden folder beside it. Each method can be repeated after a crash. */
record Destination(FileSystem files, Path path) {
    static final String SPARKS_MARK = "_SUCCESS";

    static Destination of(Path path, Configuration hadoop) throws IOException {
        FileSystem files = path.getFileSystem(hadoop);
        // Otherwise a checksum file would move along, and make Spark refuse the export once someone edits it.
        return new Destination(files instanceof LocalFileSystem local ? local.getRaw() : files, path);
    }

    boolean exists() throws IOException {
        return files.exists(path);
    }

    /** What lies directly in the folder. */
    List<String> names() throws IOException {
        return exists()
                ? Arrays.stream(files.listStatus(path))
                        .map(entry -> entry.getPath().getName())
                        .toList()
                : List.of();
    }

    /** Whether replacing the path would destroy files that are no export. */
    boolean holdsOtherFiles() throws IOException {
        return exists()
                && files.getFileStatus(path).isDirectory()
                && files.listStatus(path).length > 0
                && !files.exists(new Path(path, SPARKS_MARK));
    }

    /** Clears the way for an entry's files, and returns the folder to write them to. */
    Path prepare(ExportLog.Entry entry, boolean withOldFiles) throws IOException {
        files.delete(staging(entry), true);
        if (renamesByCopying()) {
            objectMove(entry).announce();
        }
        if (withOldFiles && exists()) {
            FileUtil.copy(files, path, files, ready(entry), false, files.getConf());
        }
        return ready(entry);
    }

    /** Reduces the written folder to its one data file. */
    void keepOneFile(ExportLog.Entry entry) throws IOException {
        Path written = new Path(staging(entry), "written");
        move(files, ready(entry), written);
        move(files, files.listStatus(written, file -> file.getName().startsWith("part-"))[0].getPath(), ready(entry));
    }

    void publish(ExportLog.Entry entry) throws IOException {
        if (files.exists(ready(entry))) {
            Path target = entry.name().isEmpty() ? path : new Path(path, entry.name());
            // Google's connector would create the bucket.
            if (!target.getParent().isRoot()) {
                files.mkdirs(target.getParent());
            }
            if (renamesByCopying()) {
                objectMove(entry).to(target);
            } else {
                rename(entry, target);
            }
        }
        files.delete(staging(entry), true);
    }

    private void rename(ExportLog.Entry entry, Path target) throws IOException {
        boolean replacedInOneStep = files.exists(target)
                && files.getFileStatus(target).isFile()
                && files.getFileStatus(ready(entry)).isFile()
                && replace(ready(entry), target);
        if (!replacedInOneStep) {
            if (files.exists(target)) {
                move(files, target, new Path(staging(entry), "old"));
            }
            move(files, ready(entry), target);
        }
    }

    // Only through this call does HDFS replace a file.
    private boolean replace(Path from, Path to) throws IOException {
        if (!"hdfs".equals(files.getUri().getScheme())) {
            return files.rename(from, to);
        }
        FileContext.getFileContext(files.getUri(), files.getConf()).rename(from, to, Options.Rename.OVERWRITE);
        return true;
    }

    /** Of Azure's accounts, just those with a hierarchical namespace rename a folder in one step, and just they have ACLs. */
    private boolean renamesByCopying() throws IOException {
        String scheme = files.getUri().getScheme();
        return scheme.matches("s3a|gs")
                || (scheme.startsWith("abfs") && !files.hasPathCapability(path, CommonPathCapabilities.FS_ACLS));
    }

    private ObjectStoreCommitter objectMove(ExportLog.Entry entry) {
        return new ObjectStoreCommitter(files, ready(entry), new Path(staging(entry), "to-clear"));
    }

    static void move(FileSystem files, Path from, Path to) throws IOException {
        if (!files.rename(from, to)) {
            throw new IOException("cannot rename " + from + " to " + to);
        }
    }

    private Path staging(ExportLog.Entry entry) {
        return new Path(path.getParent(), new Path(null, null, "." + path.getName() + ".medallion-" + entry.number()));
    }

    private Path ready(ExportLog.Entry entry) {
        return new Path(staging(entry), "ready");
    }
}
