package dev.medallion.engine.progress;

import dev.medallion.api.table.Maintain;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lake.Layout;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a table's companions exactly-once with it. They commit first, and the table's own commit then names their
 * versions. A version that no commit of the table names is the remnant of a failure, and is undone on opening.
 */
public final class Companions {
    private final Lake lake;
    private final TableName table;
    private final Layout layout;
    private final Map<Companion, StoredTable> current = new TreeMap<>();
    private final Set<Companion> lost = new TreeSet<>();

    private Companions(Lake lake, TableName table, Layout layout) {
        this.lake = lake;
        this.table = table;
        this.layout = layout;
    }

    public static Companions open(
            Lake lake, TableName table, @Nullable Maintain maintain, Map<Companion, Mark> committed) {
        var companions = new Companions(lake, table, Layout.plain(maintain));
        committed.forEach(companions::recover);
        companions.clearUnknownQuarantine(committed.get(Companion.QUARANTINE));
        return companions;
    }

    /** A companion as of the table's last commit, found without writing anything. */
    public static Optional<StoredTable> committed(Lake lake, TableName table, Companion kind) {
        StoredTable latest = lake.open(kind.folder(lake, table));
        return Progress.of(lake.open(lake.table(table)))
                .map(progress -> progress.companions().get(kind))
                .flatMap(mark -> asOf(latest, mark));
    }

    /**
     * The last version with the marked commit's rows. It is later than the mark where compaction or a user's own edit
     * followed, and the marked version's files may be gone by now.
     */
    private static Optional<StoredTable> asOf(StoredTable latest, Mark mark) {
        if (!latest.mark().id().equals(mark.id()) || latest.mark().version() < mark.version()) {
            return Optional.empty();
        }
        Optional<StoredTable> found = Optional.of(latest);
        while (found.isPresent() && found.get().ownVersion() > mark.version()) {
            found = latest.at(found.get().ownVersion() - 1);
        }
        return found.filter(version -> version.ownVersion() == mark.version()).or(() -> latest.at(mark.version()));
    }

    private void recover(Companion kind, Mark mark) {
        StoredTable latest = open(kind);
        asOf(latest, mark)
                .flatMap(version -> latest.ownVersion() == mark.version()
                        ? Optional.of(version)
                        : latest.restore(version.mark().version()))
                .ifPresentOrElse(found -> current.put(kind, found), () -> lost.add(kind));
    }

    /** Empties a quarantine of which the table has never named any version. */
    private void clearUnknownQuarantine(@Nullable Mark named) {
        StoredTable remnant = get(Companion.QUARANTINE).orElseGet(() -> open(Companion.QUARANTINE));
        if (remnant.exists()
                && (named == null || !named.id().equals(remnant.mark().id()))
                && remnant.count() > 0) {
            write(Companion.QUARANTINE, Change.overwrite(remnant.rows().limit(0)));
        }
    }

    private StoredTable open(Companion kind) {
        return lake.open(kind.folder(lake, table));
    }

    public Optional<StoredTable> get(Companion kind) {
        return Optional.ofNullable(current.get(kind));
    }

    /** Whether the table's commit names a version of this companion that is gone. */
    public boolean isLost(Companion kind) {
        return lost.contains(kind);
    }

    public StoredTable write(Companion kind, Change change) {
        StoredTable base = get(kind).orElseGet(() -> open(kind));
        boolean startsAnew = !current.containsKey(kind) && kind != Companion.QUARANTINE;
        StoredTable written = base.stage(startsAnew ? Change.overwrite(change.rows()) : change, layout)
                .commit("{\"format\":" + Progress.FORMAT + "}");
        current.put(kind, written);
        return written;
    }

    /** Stops counting a companion as part of the table. */
    public void release(Companion kind) {
        current.remove(kind);
    }

    /** What the table's commit has to name. */
    public Map<Companion, Mark> marks() {
        var marks = new TreeMap<Companion, Mark>();
        current.forEach((kind, stored) -> marks.put(kind, new Mark(stored.mark().id(), stored.ownVersion(), "")));
        return marks;
    }
}
