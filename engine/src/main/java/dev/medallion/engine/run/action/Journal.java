package dev.medallion.engine.run.action;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.JsonFile;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.state.KeyDigests;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The action that is under way, if it takes several commits. Whoever next takes the lake's lock finishes it first. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Journal(
        int format,
        @Nullable String restoreTo,
        @Nullable String eraseFrom,
        @Nullable KeyDigests keys,
        Rename.@Nullable Move move) {
    public static JsonFile<Journal> file(FileSystem files, LakePaths lake) {
        return new JsonFile<>(files, new Path(lake.lockFile().getParent(), "action.json"), Journal.class);
    }

    static JsonFile<Journal> file(Lake lake) {
        return file(lake.files(), lake);
    }

    /** Finishes what a kill has interrupted. */
    public static void finish(RunContext run) throws IOException {
        Journal pending = file(run.lake()).read().orElse(null);
        if (pending == null) {
            return;
        }
        if (pending.move != null) {
            Rename.move(run.lake(), pending.move);
        } else if (pending.restoreTo != null) {
            run.warnings().accept("finishing the restore to " + pending.restoreTo + ", which was interrupted");
            new Restore(run, pending.restoreTo).apply();
        } else {
            String table = requireNonNull(pending.eraseFrom);
            run.warnings().accept("finishing the erasure from " + table + ", which was interrupted");
            new Erase(
                            run,
                            run.graph()
                                    .owner(table)
                                    .orElseThrow(() -> TableFailure.definition("an erasure from " + table
                                            + " is unfinished; declare that table again until a run has finished it")),
                            requireNonNull(pending.keys))
                    .run();
        }
    }
}
