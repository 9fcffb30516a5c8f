package dev.medallion.benchmark;

import dev.medallion.engine.run.SparkSessions;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;
import org.apache.spark.deploy.PythonRunner;
import org.apache.spark.sql.SparkSession;

/** The hand-written job in the session that Medallion starts for itself: {@code run LANDING LAKE}, or {@code run python SCRIPT ROWS FOLDER}. */
public final class Tuned {
    private Tuned() {}

    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        String landing = arguments[1];
        SparkSession spark = SparkSessions.start(SparkSessions.embedded());
        if (landing.equals("python")) {
            PythonRunner.main(new String[] {arguments[2], "", arguments[3], arguments[4]});
        } else {
            Shape shape = Shape.valueOf(System.getProperty("benchmark.shape", "WIDE"));
            fitShufflePartitions(spark, PathUtils.sizeOfDirectory(Path.of(landing)));
            Path more = Path.of(landing, ShopData.MORE);
            if (!Files.exists(Path.of(arguments[2], "gold"))) {
                HandWritten.writeTables(spark, shape, false, landing, arguments[2]);
            }
            if (Files.exists(more)) {
                HandWritten.merge(spark, shape, more.toString(), arguments[2]);
            }
        }
        spark.stop();
    }

    /** The engine sizes its shuffles for the largest input so far, which here is the first. */
    private static void fitShufflePartitions(SparkSession spark, long inputBytes) throws ReflectiveOperationException {
        long wanted = Math.min(
                (Long) shuffleConstant("MAX_PARTITIONS"), inputBytes / (Long) shuffleConstant("BYTES_PER_PARTITION"));
        String setting = (String) shuffleConstant("INITIAL");
        if (wanted > spark.sessionState().conf().numShufflePartitions()) {
            spark.conf().set(setting, wanted);
        }
    }

    // The engine keeps these private, and a copy would go stale unnoticed.
    private static Object shuffleConstant(String name) throws ReflectiveOperationException {
        Field constant = Class.forName("dev.medallion.engine.refresh.execute.ShufflePartitions")
                .getDeclaredField(name);
        constant.setAccessible(true);
        return constant.get(null);
    }
}
