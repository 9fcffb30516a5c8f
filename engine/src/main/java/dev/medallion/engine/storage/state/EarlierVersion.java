package dev.medallion.engine.storage.state;

import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;

/** A table and its auxiliary tables as they were. */
public record EarlierVersion(Lake lake, TableName name, StoredTable table) {
    private static final String GONE =
            ": it is gone, by a vacuum, an expiry or an erasure; medallion history lists the runs, so choose a later one";

    /** @throws TableFailure if that version is gone */
    public static EarlierVersion of(Lake lake, TableName name, long version) {
        StoredTable now = lake.open(lake.table(name));
        long newest = now.tableVersion().version();
        return new EarlierVersion(
                lake,
                name,
                now.exactly(version)
                        .orElseThrow(() -> version > newest || version < 0
                                ? TableFailure.definition(name + " has no version " + version + "; its newest is "
                                        + newest + ", and system.table_runs lists the others")
                                : TableFailure.input(name + " has no version " + version + GONE)));
    }

    public static EarlierVersion at(Lake lake, TableName name, Instant time) {
        return of(
                lake,
                name,
                lake.open(lake.table(name))
                        .versionAt(time)
                        .orElseThrow(() -> TableFailure.input(name + " has no version of " + time
                                + ": it did not exist yet, or that version is gone; choose a later time")));
    }

    /** Empty if it had none. */
    public Optional<StoredTable> auxiliary(AuxiliaryTable kind) {
        return TableState.of(table)
                .map(state -> state.auxiliaryTables().get(kind))
                .map(named -> {
                    StoredTable latest = lake.open(kind.folder(lake, name));
                    return Optional.of(latest)
                            .filter(found -> found.tableVersion().id().equals(named.id()))
                            .flatMap(found -> found.ownVersion() == named.version()
                                    ? Optional.of(found)
                                    : found.exactly(named.version()))
                            .orElseThrow(() ->
                                    TableFailure.input("the " + kind.name().toLowerCase(Locale.ROOT) + " of " + name
                                            + " has no version of that time" + GONE));
                });
    }
}
