package dev.medallion.engine.spark.sql;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.medallion.engine.base.Digest;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A digest of a file that code has read. */
final class FileDigest {
    private static final long MAX_HASHED_BYTES = 256 << 20;

    private FileDigest() {}

    /** A folder goes by the names in it, since each file that is then read has a digest of its own. */
    static String of(Path path, Configuration hadoop) {
        try {
            FileSystem files = path.getFileSystem(hadoop);
            FileSystem raw = files instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : files;
            FileStatus found = raw.getFileStatus(path);
            if (found.isDirectory()) {
                return Digest.of(Stream.of(raw.listStatus(path))
                        .map(entry -> entry.getPath().getName())
                        .sorted()
                        .toList()
                        .toString());
            }
            // A checkout gives the same bytes another time.
            return "file".equals(path.toUri().getScheme()) && found.getLen() <= MAX_HASHED_BYTES
                    ? MoreFiles.asByteSource(new File(path.toUri().getPath()).toPath())
                            .hash(Hashing.sha256())
                            .toString()
                    : Digest.of(found.getLen() + " " + found.getModificationTime());
        } catch (FileNotFoundException e) {
            return Digest.of("absent");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
