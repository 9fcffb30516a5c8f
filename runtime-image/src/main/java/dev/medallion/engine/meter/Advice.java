package dev.medallion.engine.meter;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.step.Join;
import dev.medallion.api.table.Write;
import dev.medallion.engine.lake.StoredTable;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** What would make the next run go better: each line has its evidence and the field to change. */
public record Advice(PipelineSpec spec, Meter meter) {
    static final int SKEW = 5;
    // Below these, a fault costs less than reading about it.
    private static final long LEAST_SKEWED_ROWS = 1_000_000;
    private static final long LEAST_SPILL = 16 << 20;
    private static final long LEAST_GC_MILLIS = 2000;
    private static final long MANY_FILES = 100;
    private static final long SMALL_FILE = 4 << 20;

    /** For a table that the run wrote. */
    public List<String> on(TableNode table, StoredTable stored) {
        Usage usage = meter.usage(table.name().toString());
        return Stream.of(skew(table, usage), spill(usage), garbage(usage), smallFiles(table, stored))
                .flatMap(Optional::stream)
                .map(line -> table.name() + ": " + line)
                .toList();
    }

    /** The executors that {@code executors.min} keeps cannot be released. */
    public Optional<String> onExecutors() {
        long kept = (long) spec.executors().min() * spec.executors().cores();
        long percent = 100
                * meter.busy().toMillis()
                / Math.max(1, kept * meter.elapsed().toMillis());
        return when(
                kept > 0 && percent < 25,
                () ->
                        "Idle executors: tasks took %d%% of the time of the %d cores that are always kept; lower spec.executors.min"
                                .formatted(percent, kept));
    }

    private static Optional<String> skew(TableNode table, Usage usage) {
        Usage.Imbalance rows = usage.imbalance();
        OptionalInt join = IntStream.range(0, table.spec().steps().size())
                .filter(i -> Optional.ofNullable(table.spec().steps().get(i).join())
                        .filter(step -> step.strategy() != Join.Strategy.SALTED)
                        .isPresent())
                .findFirst();
        String mend = join.isPresent()
                ? "set " + table.field() + ".steps[" + join.getAsInt() + "].join.strategy to salted"
                : "filter out the most frequent key, or add a column to the keys, in " + table.field();
        return when(
                rows.largest() >= LEAST_SKEWED_ROWS && rows.excess() > 0,
                () -> "skew: one task read %,d rows and the median one %,d; %s"
                        .formatted(rows.largest(), rows.median(), mend));
    }

    private Optional<String> spill(Usage usage) {
        long spilled = usage.metrics().spillBytes();
        return when(
                spilled >= LEAST_SPILL,
                () ->
                        "spill: %s went to disk for want of memory; raise %s or spec.sparkConf.spark.sql.shuffle.partitions"
                                .formatted(size(spilled), memoryField()));
    }

    private Optional<String> garbage(Usage usage) {
        long percent = 100 * usage.gcMillis() / Math.max(1, usage.runMillis());
        return when(
                usage.gcMillis() >= LEAST_GC_MILLIS && percent >= 25,
                () -> "GC time: collecting garbage took %d%% of its tasks' time; raise %s"
                        .formatted(percent, memoryField()));
    }

    private static Optional<String> smallFiles(TableNode table, StoredTable stored) {
        long files = stored.fileCount();
        Write write = table.spec().write();
        boolean compacts = write.maintain() != null && write.maintain().compact();
        String mend =
                write.partitionBy().isEmpty() || (!compacts && stored.mark().version() > MANY_FILES)
                        ? "set " + table.field() + ".write.maintain.compact to true"
                        : "use fewer or coarser columns in " + table.field() + ".write.partitionBy";
        return when(
                files >= MANY_FILES && stored.bytes() / files < SMALL_FILE,
                () -> "small files: it has %,d, of %s on average; %s"
                        .formatted(files, size(stored.bytes() / files), mend));
    }

    private String memoryField() {
        return spec.executors().max() == 0 ? "spec.driver.memory" : "spec.executors.memory";
    }

    private static String size(long bytes) {
        return FileUtils.byteCountToDisplaySize(bytes);
    }

    private static Optional<String> when(boolean holds, Supplier<String> line) {
        return holds ? Optional.of(line.get()) : Optional.empty();
    }
}
