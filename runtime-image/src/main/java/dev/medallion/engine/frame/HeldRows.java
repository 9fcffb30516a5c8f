package dev.medallion.engine.frame;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.LogicalRDD;

/**
 * Rows that are computed once and then read several times. They are cut off from their lineage: if an executor loses
 * them the table starts over, since computing only a part again could give rows that disagree with what was counted.
 */
public final class HeldRows implements AutoCloseable {
    private final List<Runnable> releases = new ArrayList<>();

    /** The first job that reads the result computes it. */
    public Dataset<Row> holdOnFirstUse(Dataset<Row> rows) {
        return keep(rows.localCheckpoint(false));
    }

    public Dataset<Row> hold(Dataset<Row> rows) {
        return keep(rows.localCheckpoint(true));
    }

    /** Has something else that the rows need let go with them. */
    public void onClose(Runnable release) {
        releases.add(release);
    }

    /** Takes charge of rows that something else has checkpointed. */
    public Dataset<Row> keep(Dataset<Row> rows) {
        onClose(() -> ((LogicalRDD) Plans.of(rows)).rdd().unpersist(false));
        return rows;
    }

    // Released at once, since held blocks keep their executors alive.
    @Override
    public void close() {
        releases.forEach(Runnable::run);
    }
}
