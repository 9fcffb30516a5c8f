package dev.medallion.engine.connector.file.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** Shares work on files between executors, or does it on the spot when that is quicker than waking one. */
public final class FileTasks {
    /** The name of the RDD that reads rows from text files. */
    public static final String SCAN = "source files";

    private static final long COST_OF_OPENING = 128 * 1024;
    private static final long MIN_BYTES_PER_TASK = 4 * 1024 * 1024;
    private static final long MAX_BYTES_ON_DRIVER = 32 * 1024 * 1024;

    private final SparkSession spark;

    /** Work on one item, which may run in another JVM. */
    public interface Task<T, R> extends Serializable {
        R run(T item);
    }

    public FileTasks(SparkSession spark) {
        this.spark = spark;
    }

    /** The size at which files of this total length are split, a multiple of the checksum's block. */
    public long splitSize(long totalBytes) {
        long even =
                Math.max(MIN_BYTES_PER_TASK, totalBytes / spark.sparkContext().defaultParallelism() + 1);
        long size = Math.min(spark.sessionState().conf().filesMaxPartitionBytes(), even);
        return (size + FileBytes.BLOCK - 1) / FileBytes.BLOCK * FileBytes.BLOCK;
    }

    /** One result for each item, in order. */
    public <T, R> List<R> map(List<T> items, ToLongFunction<T> bytes, Task<T, R> task) {
        if (cost(items, bytes) <= MAX_BYTES_ON_DRIVER) {
            return items.stream().map(task::run).toList();
        }
        return spread(items, bytes)
                .map(share -> pack(share.stream().map(task::run).toList()))
                .collect()
                .stream()
                .flatMap(results -> FileTasks.<R>unpack(results).stream())
                .toList();
    }

    /** One partition for each run of neighbouring items, so that their order is kept. */
    public <T> JavaRDD<List<T>> spread(List<T> items, ToLongFunction<T> bytes) {
        long limit = splitSize(cost(items, bytes));
        List<List<T>> shares = new ArrayList<>();
        long filled = limit;
        for (T item : items) {
            long size = bytes.applyAsLong(item);
            if (filled + size / 2 >= limit) {
                shares.add(new ArrayList<>());
                filled = 0;
            }
            shares.get(shares.size() - 1).add(item);
            filled += size + COST_OF_OPENING;
        }
        return JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(shares.stream().map(FileTasks::pack).toList(), Math.max(1, shares.size()))
                .map(FileTasks::unpack);
    }

    /** Java's own serialisation whatever spark.serializer is, since Spark's Kryo cannot write records. */
    private static <T> byte[] pack(List<T> items) {
        return SerializationUtils.serialize(new ArrayList<>(items));
    }

    @SuppressWarnings("unchecked") // The bytes come from pack.
    private static <T> List<T> unpack(byte[] packed) {
        try (var in = new ObjectInputStream(new ByteArrayInputStream(packed))) {
            return (List<T>) in.readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    private static <T> long cost(List<T> items, ToLongFunction<T> bytes) {
        return items.stream().mapToLong(bytes).sum() + items.size() * COST_OF_OPENING;
    }
}
