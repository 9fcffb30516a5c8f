package dev.medallion.engine.spark.python;

import static java.util.Objects.requireNonNull;

import dev.medallion.engine.spark.sql.GatewayScope;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The objects that Python and the engine hand each other. Python calls these methods through the gateway. */
public final class GatewayObjects {
    private final SparkSession spark;
    private final List<Dataset<Row>> cached = new CopyOnWriteArrayList<>();
    private volatile @Nullable Dataset<Row> rows;
    private volatile @Nullable Throwable thrown;

    GatewayObjects(SparkSession spark) {
        this.spark = spark;
    }

    public SparkSession session() {
        return spark;
    }

    public JavaSparkContext context() {
        return JavaSparkContext.fromSparkContext(spark.sparkContext());
    }

    /** A step's input before the call, and the result after it. */
    public Dataset<Row> rows() {
        return requireNonNull(rows);
    }

    public void setRows(Dataset<Row> given) {
        rows = given;
    }

    /** What Spark threw, if that ended the call. */
    public void setThrown(Throwable cause) {
        thrown = cause;
    }

    Optional<Throwable> takeThrown() {
        Optional<Throwable> taken = Optional.ofNullable(thrown);
        thrown = null;
        return taken;
    }

    public void watch(boolean on) {
        GatewayScope.watch(on);
    }

    public void addCached(Dataset<Row> frame) {
        cached.add(frame);
    }

    void releaseCaches() {
        cached.forEach(Dataset::unpersist);
        cached.clear();
    }
}
