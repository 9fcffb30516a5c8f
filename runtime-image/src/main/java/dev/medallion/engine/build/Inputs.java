package dev.medallion.engine.build;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.frame.Lineage;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.Scan;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.quality.Quarantine;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The versions of the tables that one build reads. */
final class Inputs {
    private final SparkSession spark;
    private final List<Origin> origins;
    private final Map<String, StoredTable> tables = new TreeMap<>();

    Inputs(RunContext run, TableNode reader) {
        spark = run.spark();
        origins = new Flow(reader.spec()).originsNeeded();
        Lake lake = run.lake();
        for (String name : reader.reads()) {
            TableName owner = run.graph().owner(name).orElseThrow().name();
            tables.put(name, lake.open(name.equals(owner.quarantine()) ? lake.quarantine(owner) : lake.table(owner)));
        }
    }

    void add(String name, StoredTable table) {
        tables.put(name, table);
    }

    StoredTable get(String name) {
        return Objects.requireNonNull(tables.get(name), name);
    }

    Map<String, Mark> marks() {
        var marks = new TreeMap<String, Mark>();
        tables.forEach((name, table) -> marks.put(name, table.mark()));
        return marks;
    }

    Map<String, Growth> changedSince(Map<String, Mark> marks) {
        var changed = new TreeMap<String, Growth>();
        tables.forEach((name, table) -> {
            Mark mark = marks.get(name);
            Growth growth = mark == null ? new Growth.Rewritten("is a new input") : table.since(mark);
            if (!(growth instanceof Growth.Unchanged)) {
                changed.put(name, growth);
            }
        });
        return changed;
    }

    long bytesBut(String leftOut) {
        return tables.entrySet().stream()
                .filter(input -> !input.getKey().equals(leftOut))
                .mapToLong(input -> input.getValue().bytes())
                .sum();
    }

    boolean onlyGrows(String name) {
        return name.contains(".")
                && !name.startsWith("quarantine.")
                && Progress.of(get(name)).filter(Progress::onlyGrows).isPresent();
    }

    /** All the rows of each input. Only a quarantine can be missing. */
    Map<String, Dataset<Row>> frames() {
        var frames = new HashMap<String, Dataset<Row>>();
        tables.forEach((name, table) ->
                frames.put(name, table.exists() ? frame(name, table) : Lineage.input(name, Quarantine.empty(spark))));
        return frames;
    }

    Dataset<Row> frame(String name, Scan rows) {
        return Lineage.input(name, Origin.hide(rows.rowsWithOrigin(origins)));
    }
}
