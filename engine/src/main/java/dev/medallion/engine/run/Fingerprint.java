package dev.medallion.engine.run;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.medallion.engine.storage.cloud.FlatListing;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A digest of texts, and of the names, sizes and times of files. */
final class Fingerprint {
    // With more, listing them twice costs about what starting Spark does.
    private static final int MAX_FILES = 50_000;
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final Hasher hasher = Hashing.sha256().newHasher();
    private final Configuration hadoop;
    private int seen;

    Fingerprint(Configuration hadoop) {
        this.hadoop = hadoop;
    }

    void text(String text) {
        hasher.putInt(text.length()).putUnencodedChars(text);
    }

    /** All that the path may stand for: with a wildcard in it, all below the folder above that. */
    void source(Path pattern, Path lake) throws IOException {
        Path fixed = pattern;
        while (WILDCARD.matcher(fixed.toUri().getPath()).find() && !files(fixed).exists(fixed)) {
            fixed = fixed.getParent();
        }
        text(pattern.toString());
        tree(fixed, lake);
    }

    /** Every file at or below the path, but none in the folder that is left out. */
    void tree(Path path, Path leftOut) throws IOException {
        FileStatus[] entries;
        try {
            // A flat listing would go through all of a lake that lies inside the folder.
            boolean flat = FlatListing.suits(files(path)) && !leftOut.toString().startsWith(path.toString());
            entries = flat
                    ? FlatListing.of(files(path), path, MAX_FILES + 1, (any, isFolder) -> false)
                            .toArray(FileStatus[]::new)
                    : files(path).listStatus(path);
        } catch (FileNotFoundException e) {
            text("absent");
            return;
        }
        seen += entries.length;
        if (seen > MAX_FILES) {
            throw new IOException("there are more than " + MAX_FILES + " files");
        }
        Arrays.sort(entries);
        for (FileStatus entry : entries) {
            if (!entry.isDirectory()) {
                text(entry.getPath() + " " + entry.getLen() + " " + entry.getModificationTime());
            } else if (!entry.getPath().equals(leftOut)) {
                tree(entry.getPath(), leftOut);
            }
        }
    }

    void presence(Path path) throws IOException {
        text(path + " " + files(path).exists(path));
    }

    FileSystem files(Path path) throws IOException {
        FileSystem files = path.getFileSystem(hadoop);
        return files instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : files;
    }

    String digest() {
        return hasher.hash().toString();
    }
}
