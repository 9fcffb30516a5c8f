package dev.medallion.engine.source.file;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** The part of a file that one task takes. */
public record Stretch(SourceFile file, long from, long until) implements Serializable {
    public static Stretch whole(SourceFile file) {
        return new Stretch(file, 0, file.length());
    }

    public static List<Stretch> split(SourceFile file, long size) {
        List<Stretch> stretches = new ArrayList<>();
        long from = 0;
        do {
            stretches.add(new Stretch(file, from, Math.min(file.length(), from + size)));
            from += size;
        } while (from < file.length());
        return stretches;
    }

    public long length() {
        return until - from;
    }

    public boolean isLast() {
        return until == file.length();
    }

    public FileBytes open(Storage storage) throws IOException {
        return storage.open(file, from, until);
    }
}
