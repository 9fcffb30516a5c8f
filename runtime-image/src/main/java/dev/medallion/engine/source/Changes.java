package dev.medallion.engine.source;

import dev.medallion.api.table.Source;
import dev.medallion.engine.source.file.Checksums;
import dev.medallion.engine.source.file.SourceFile;
import dev.medallion.engine.source.file.Storage;
import dev.medallion.engine.source.file.Workers;
import dev.medallion.engine.source.format.SourceFormat;
import dev.medallion.engine.source.ledger.Entry;
import dev.medallion.engine.source.ledger.KnownColumns;
import dev.medallion.engine.source.ledger.Ledger;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** How the files that are there now differ from the ledger, and what the ledger must say afterwards. */
final class Changes {
    private final SourceScan scan;
    private final Ledger ledger;
    private final Path lakeRoot;
    private final Map<SourceFile, Entry> known;
    private final Map<String, Entry> updates = new LinkedHashMap<>();
    private final List<String> forgotten = new ArrayList<>();
    private final List<String> replaced = new ArrayList<>();
    private final List<SourceFile> appendedAgain = new ArrayList<>();
    private final List<SourceFile> ignored = new ArrayList<>();
    private final List<SourceFile> toRead = new ArrayList<>();

    Changes(SourceScan scan, Ledger ledger, List<SourceFile> files, Path lakeRoot, Storage storage) {
        this.scan = scan;
        this.ledger = ledger;
        this.lakeRoot = lakeRoot;
        this.known = ledger.match(files, lakeRoot);
        Map<SourceFile, Long> checksums =
                Checksums.of(files.stream().filter(this::needsChecksum).toList(), storage, new Workers(scan.spark()));
        files.forEach(file -> classify(file, checksums.get(file)));
        if (scan.everyFile()
                && !files.isEmpty()
                && (!toRead.isEmpty() || known.size() < ledger.entries().size())) {
            toRead.clear();
            toRead.addAll(files);
            Set<Entry> present = new HashSet<>(known.values());
            ledger.entries().stream()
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

    List<SourceFile> ignored() {
        return ignored;
    }

    boolean isLedgerChanged() {
        return !updates.isEmpty() || !forgotten.isEmpty();
    }

    void markRead(SourceFormat.SoundFile read) {
        SourceFile file = read.file();
        Entry before = known.get(file);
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
        return ledger.record(forgotten, List.copyOf(updates.values()), columns, Instant.now());
    }

    /** Another length settles that the bytes changed, but a file that will not be read needs its checksum anyway. */
    private boolean needsChecksum(SourceFile file) {
        Entry entry = known.get(file);
        return entry != null && !looksUntouched(file, entry) && (entry.length() == file.length() || ignores(entry));
    }

    private void classify(SourceFile file, @Nullable Long checksum) {
        Entry entry = known.get(file);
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
    private boolean ignores(Entry entry) {
        return onChange() == Source.OnChange.IGNORE && !entry.ingestedAs().isEmpty();
    }

    private static boolean looksUntouched(SourceFile file, Entry entry) {
        return entry.length() == file.length() && entry.modified() == file.modified();
    }

    private void update(SourceFile file, long checksum, List<String> ingestedAs) {
        Entry before = known.get(file);
        Entry after = Entry.of(file, lakeRoot, checksum, ingestedAs);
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
