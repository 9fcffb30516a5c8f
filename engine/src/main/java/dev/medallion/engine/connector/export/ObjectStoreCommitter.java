package dev.medallion.engine.connector.export;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Moves an export into place in an object store, where a rename is a copy of each object and replaces none. One file appears at a
 * stroke. A folder cannot, so it has its {@code _SUCCESS} only while it is whole. Each step can be repeated after a crash.
 *
 * @param toClear exists for as long as the target still holds the old export
 */
record ObjectStoreCommitter(FileSystem files, Path ready, Path toClear) {
    void announce() throws IOException {
        files.create(toClear, true).close();
    }

    void to(Path target) throws IOException {
        if (files.getFileStatus(ready).isFile()) {
            replace(target);
            return;
        }
        if (files.exists(toClear)) {
            files.delete(new Path(target, Destination.SPARKS_MARK), false);
            files.delete(target, true);
            files.delete(toClear, false);
        }
        var objects = new ArrayList<Path>();
        for (var listing = files.listFiles(ready, true); listing.hasNext(); ) {
            objects.add(listing.next().getPath());
        }
        objects.sort(Comparator.comparing(object -> object.getName().equals(Destination.SPARKS_MARK)));
        for (Path object : objects) {
            Path place = target.suffix(
                    object.toUri().getPath().substring(ready.toUri().getPath().length()));
            files.mkdirs(place.getParent());
            files.delete(place, false);
            Destination.move(files, object, place);
        }
    }

    private void replace(Path target) throws IOException {
        // Only S3 can take back an upload, so elsewhere the file is absent for a moment.
        if (!files.exists(target)
                || files.getFileStatus(target).isDirectory()
                || !files.hasPathCapability(target, CommonPathCapabilities.ABORTABLE_STREAM)) {
            files.delete(target, true);
            Destination.move(files, ready, target);
            return;
        }
        try (InputStream in = files.open(ready);
                FSDataOutputStream out = files.create(target, true)) {
            try {
                in.transferTo(out);
            } catch (IOException | RuntimeException e) {
                // Closing would publish what was copied so far.
                out.abort();
                throw e;
            }
        }
    }
}
