package dev.medallion.engine.source.file;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checksums of whole files. */
public final class Checksums {
    private Checksums() {}

    public static Map<SourceFile, Long> of(List<SourceFile> files, Storage storage, Workers workers) {
        long size =
                workers.splitSize(files.stream().mapToLong(SourceFile::length).sum());
        List<Stretch> stretches = files.stream()
                .flatMap(file -> Stretch.split(file, size).stream())
                .toList();
        List<Long> parts = workers.map(stretches, Stretch::length, stretch -> {
            try (FileBytes bytes = stretch.open(storage)) {
                return bytes.checksum();
            } catch (IOException e) {
                throw UnreadableFile.of(e).failure(stretch.file());
            }
        });
        Map<SourceFile, Long> sums = new HashMap<>();
        for (int i = 0; i < stretches.size(); i++) {
            sums.merge(stretches.get(i).file(), parts.get(i), Long::sum);
        }
        return sums;
    }
}
