package dev.medallion.engine.stream;

import dev.medallion.engine.frame.HeldRows;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The streaming queries of a run, one for each table with a watermark. */
public final class Streams implements AutoCloseable {
    private final Map<Path, LiveQuery> live = new ConcurrentHashMap<>();

    /** What came out, and the state that has to be committed with it. */
    public record Fed(Dataset<Row> rows, StreamMark mark) {}

    /**
     * One table's part in a batch.
     *
     * @param committed the state of its published rows
     * @param anew whether to start without that state
     */
    public record Turn(
            Checkpoints checkpoints, Optional<StreamMark> committed, boolean anew, boolean updates, HeldRows held) {
        public Optional<StreamMark> start() {
            return committed.filter(any -> !anew);
        }
    }

    public Fed feed(Turn turn, Dataset<Row> rows, UnaryOperator<Dataset<Row>> steps) {
        StreamMark start = turn.start().orElseGet(StreamMark::fresh);
        Path key = turn.checkpoints().folder();
        LiveQuery query = live.get(key);
        if (query == null || !query.takes(start, rows)) {
            Optional.ofNullable(live.remove(key)).ifPresent(LiveQuery::close);
            try {
                turn.checkpoints().keepOnly(turn.committed());
                turn.checkpoints().rewind(start);
                query = new LiveQuery(
                        rows, steps, turn.updates(), turn.checkpoints().of(start), start);
            } catch (IOException | TimeoutException e) {
                throw new IllegalStateException(e);
            }
            live.put(key, query);
        }
        return new Fed(query.feed(rows, turn.held()), query.mark());
    }

    @Override
    public void close() {
        live.values().forEach(LiveQuery::close);
    }
}
