package dev.medallion.engine.source.ledger;

import dev.medallion.engine.source.file.SourceFile;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** The files and columns that a table had ingested at its last commit. */
public final class Ledger {
    private static final int MOST_SEGMENTS = 16;

    private final SegmentStore store;
    private final List<String> segments;
    private final Map<String, Entry> byName = new TreeMap<>();
    private final Map<String, Long> retired = new HashMap<>();
    private KnownColumns columns = KnownColumns.NONE;

    public Ledger(SegmentStore store, List<String> segments) {
        this.store = store;
        this.segments = List.copyOf(segments);
        for (String name : segments) {
            Segment segment = store.read(name);
            apply(byName, segment.forgotten(), segment.files());
            retired.putAll(segment.retired());
            columns = new KnownColumns(
                    (StructType) DataType.fromJson(segment.schema()), Set.copyOf(segment.folderColumns()));
        }
    }

    public KnownColumns columns() {
        return columns;
    }

    public Collection<Entry> entries() {
        return Collections.unmodifiableCollection(byName.values());
    }

    /** The entry of each file that has one: under its name, or else at its place as seen from the lake. */
    public Map<SourceFile, Entry> match(List<SourceFile> files, Path lakeRoot) {
        Map<String, Entry> unclaimed = new HashMap<>(byName);
        Map<SourceFile, Entry> matches = new HashMap<>();
        for (SourceFile file : files) {
            Entry entry = unclaimed.remove(file.name());
            if (entry != null) {
                matches.put(file, entry);
            }
        }
        Map<String, Entry> byPlace = new HashMap<>();
        unclaimed.values().forEach(entry -> byPlace.put(entry.fromLake(), entry));
        for (SourceFile file : files) {
            matches.computeIfAbsent(file, moved -> byPlace.get(Entry.fromLake(moved, lakeRoot)));
        }
        return matches;
    }

    /** Writes a segment and returns the list that a commit must name for it to count. */
    public List<String> record(List<String> forgotten, List<Entry> entries, KnownColumns known, Instant now)
            throws IOException {
        String schema = known.schema().json();
        List<String> folders = known.fromFolders().stream().sorted().toList();
        if (!segments.isEmpty() && segments.size() < MOST_SEGMENTS) {
            String added =
                    store.write(new Segment(Segment.VERSION, schema, folders, forgotten, entries, Map.of()), now);
            return Stream.concat(segments.stream(), Stream.of(added)).toList();
        }
        Map<String, Entry> all = new TreeMap<>(byName);
        apply(all, forgotten, entries);
        Map<String, Long> kept = store.retireAll(retired, now);
        return List.of(store.write(
                new Segment(Segment.VERSION, schema, folders, List.of(), List.copyOf(all.values()), kept), now));
    }

    private static void apply(Map<String, Entry> ledger, List<String> forgotten, List<Entry> entries) {
        forgotten.forEach(ledger::remove);
        entries.forEach(entry -> ledger.put(entry.name(), entry));
    }
}
