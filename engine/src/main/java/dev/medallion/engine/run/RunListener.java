package dev.medallion.engine.run;

import dev.medallion.api.run.TableStatus;
import dev.medallion.api.table.TableName;
import java.util.List;

/** Hears of a run while it goes on. Calls come from several threads, one at a time. */
public interface RunListener {
    RunListener NONE = new RunListener() {
        @Override
        public void progress(List<TableStatus> tables) {}

        @Override
        public void warn(String message) {}
    };

    /** Every table of the run, each time one of them changes state, and now and then while a slow one runs. */
    void progress(List<TableStatus> tables);

    /** The upkeep that a table's {@code write.maintain} asks for begins. */
    default void maintaining(TableName table) {}

    /** A warning, or something that was detected. */
    void warn(String message);

    /** Asked before anything is written, after the warnings that say what a full refresh loses. */
    default boolean acceptsLosses() {
        return true;
    }

    /** Follows each batch of a continuous run. */
    default void streamingProgress(StreamingProgress streamingProgress) {}
}
