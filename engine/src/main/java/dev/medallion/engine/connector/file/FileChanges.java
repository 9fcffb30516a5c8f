package dev.medallion.engine.connector.file;

import dev.medallion.api.table.Source;
import dev.medallion.engine.connector.file.format.SourceFormat;
import dev.medallion.engine.connector.file.io.Checksums;
import dev.medallion.engine.connector.file.io.FileTasks;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import dev.medallion.engine.connector.file.tracking.FileLog;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.connector.file.tracking.KnownColumns;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** How the files that are there now differ from the file log, and what the file log must say afterwards. */
final class FileChanges {
    private final FileScan scan;
    private final FileLog fileLog;
    private final Path lakeRoot;
    private final Map<SourceFile, FileLogEntry> known;
    private final Map<String, FileLogEntry> updates = new LinkedHashMap<>();
    private final List<String> forgotten = new ArrayList<>();
    private final List<String> replaced = new ArrayList<>();
    private final List<SourceFile> appendedAgain = new ArrayList<>();
    private final List<SourceFile> ignored = new ArrayList<>();
    private final List<SourceFile> toRead = new ArrayList<>();

    FileChanges(FileScan scan, FileLog fileLog, List<SourceFile> files, Path lakeRoot, SourceFileSystems storage) {
        this.scan = scan;
        this.fileLog = fileLog;
        this.lakeRoot = lakeRoot;
        this.known = fileLog.match(files, lakeRoot);
        Map<SourceFile, Long> checksums =
                Checksums.of(files.stream().filter(this::needsChecksum).toList(), storage, new FileTasks(scan.spark()));
        files.forEach(file -> classify(file, checksums.get(file)));
        if (scan.everyFile()
                && !files.isEmpty()
                && (!toRead.isEmpty() || known.size() < fileLog.entries().size())) {
            toRead.clear();
            toRead.addAll(files);
            Set<FileLogEntry> present = new HashSet<>(known.values());
            fileLog.entries().stream()
                    .filter(entry -> !present.contains(entry))
                    .forEach(gone -> forgotten.add(gone.name()));
        }
    }

    List<SourceFile> toRead() {
        return toRead;
    }

    List<String> replaced() {
        return List.copyOf(replaced);
    }

    List<SourceFile> appendedAgain() {
        return appendedAgain;
    }

    /** The unchanged files beside one that was delivered again, which suggests that all are parts of one snapshot. */
    List<SourceFile> leftOutOfSnapshot() {
        return scan.isSnapshot() && !appendedAgain.isEmpty() ? unchanged() : List.of();
    }

    /** The files that were ingested and are not read now. */
    List<SourceFile> unchanged() {
        Set<SourceFile> read = new HashSet<>(toRead);
        return known.keySet().stream()
                .filter(file -> !read.contains(file))
                .sorted(Comparator.comparing(SourceFile::name))
                .toList();
    }

    /** Whether each file that gave rows is still there. */
    boolean hasEveryFile() {
        return fileLog.gone(known.values()).isEmpty();
    }

    /** Whether reading all files again would give every row that the table has, and no other. */
    boolean canBeReadAgain() {
        return hasEveryFile() && !leavesStaleRows() && !fileLog.mayHaveStaleRows();
    }

    private boolean leavesStaleRows() {
        return !appendedAgain.isEmpty() || !ignored.isEmpty();
    }

    void markReloaded(SourceFormat.ReadableFile read) {
        update(
                read.file(),
                read.checksum(),
                read.hasRecords() ? List.of(read.file().name()) : List.of());
    }

    List<SourceFile> ignored() {
        return ignored;
    }

    boolean isFileLogChanged() {
        return !updates.isEmpty() || !forgotten.isEmpty();
    }

    void markRead(SourceFormat.ReadableFile read) {
        SourceFile file = read.file();
        FileLogEntry before = known.get(file);
        Set<String> ingestedAs = new LinkedHashSet<>();
        if (before != null && !before.ingestedAs().isEmpty() && !scan.everyFile()) {
            if (onChange() == Source.OnChange.REPLACE) {
                replaced.addAll(before.ingestedAs());
            } else {
                appendedAgain.add(file);
                ingestedAs.addAll(before.ingestedAs());
            }
        }
        if (read.hasRecords()) {
            ingestedAs.add(file.name());
        }
        update(file, read.checksum(), List.copyOf(ingestedAs));
    }

    List<String> record(KnownColumns columns) throws IOException {
        return fileLog.record(forgotten, List.copyOf(updates.values()), columns, leavesStaleRows(), Instant.now());
    }

    /** Another length settles that the bytes changed, but a file that will not be read needs its checksum anyway. */
    private boolean needsChecksum(SourceFile file) {
        FileLogEntry entry = known.get(file);
        return entry != null && !looksUntouched(file, entry) && (entry.length() == file.length() || ignores(entry));
    }

    private void classify(SourceFile file, @Nullable Long checksum) {
        FileLogEntry entry = known.get(file);
        if (entry == null) {
            toRead.add(file);
        } else if (looksUntouched(file, entry)) {
            update(file, entry.checksum(), entry.ingestedAs());
        } else if (checksum != null && checksum == entry.checksum() && file.length() == entry.length()) {
            update(file, checksum, entry.ingestedAs());
        } else if (checksum != null && ignores(entry)) {
            ignored.add(file);
            update(file, checksum, entry.ingestedAs());
        } else {
            toRead.add(file);
        }
    }

    /** A file that had no rows was most likely still being written, and is new once it has some. */
    private boolean ignores(FileLogEntry entry) {
        return onChange() == Source.OnChange.IGNORE && !entry.ingestedAs().isEmpty();
    }

    private static boolean looksUntouched(SourceFile file, FileLogEntry entry) {
        return entry.length() == file.length() && entry.modified() == file.modified();
    }

    private void update(SourceFile file, long checksum, List<String> ingestedAs) {
        FileLogEntry before = known.get(file);
        FileLogEntry after = FileLogEntry.of(
                file,
                lakeRoot,
                checksum,
                ingestedAs,
                before != null && before.checksum() == checksum ? before.run() : scan.run());
        if (!after.equals(before)) {
            updates.put(after.name(), after);
            if (before != null && !before.name().equals(after.name())) {
                forgotten.add(before.name());
            }
        }
    }

    private Source.OnChange onChange() {
        return scan.source().onChange();
    }
}
