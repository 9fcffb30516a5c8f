package dev.medallion.engine.connector.file;

import dev.medallion.api.table.Source;
import dev.medallion.engine.connector.ReloadRules;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * One look at a file source.
 *
 * @param path absolute, with parameters resolved; may be a glob
 * @param options with parameters resolved
 * @param fileLogFolder this table's own folder for the segments of its file log
 * @param fileLog the segments that the table's last commit names; empty on a first run or a full refresh
 * @param forgotten the segments that list the files which stay out
 * @param isSnapshot whether the table takes each batch for all that the source has
 * @param everyFile for snapshots: if any file is new, changed or gone, read all that are there now
 * @param warnings takes lines for the user
 */
record FileScan(
        SparkSession spark,
        Source source,
        FileType type,
        String path,
        Map<String, String> options,
        Path lakeRoot,
        Path fileLogFolder,
        List<String> fileLog,
        List<String> forgotten,
        String run,
        boolean isSnapshot,
        ReloadRules reload,
        boolean everyFile,
        Consumer<String> warnings) {}
