package dev.medallion.engine.storage;

import java.util.Optional;

/** What a reader needs of one version of a table. Nothing can be written through it. */
public interface ReadableTable extends Scan {
    boolean exists();

    TableVersion tableVersion();

    /** The text that was committed with the rows. It lasts as long as they do, and is restored with them. */
    Optional<String> commitMetadata();

    ChangesSince since(TableVersion earlier);

    /** The rows added since a version whose files were replaced. Empty if that version is gone, or one of its rows is and may not be. */
    Optional<Scan> addedDespiteRewrite(TableVersion earlier, boolean mayLoseRows);
}
