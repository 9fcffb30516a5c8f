package dev.medallion.engine.connector.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.api.table.Source;
import dev.medallion.engine.TestSpark;
import dev.medallion.engine.connector.ReloadRules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A folder with a source and a lake, scanned as the engine does it from run to run. */
final class Project {
    final List<String> warnings = new ArrayList<>();
    final Map<String, String> options = new HashMap<>();
    Path root;
    String path = "data";
    String schema;
    Source.OnChange onChange = Source.OnChange.APPEND;
    boolean everyFile;
    List<String> fileLog = List.of();
    SparkSession spark = TestSpark.session();
    private final Source.Format format;
    private long clock = 1_700_000_000_000L;

    Project(Path root, Source.Format format) {
        this.root = root;
        this.format = format;
    }

    Path write(String name, String text) throws IOException {
        return write(name, text.getBytes(UTF_8));
    }

    Path write(String name, byte[] bytes) throws IOException {
        Path file = root.resolve("data").resolve(name);
        Files.createDirectories(file.getParent());
        Files.write(file, bytes);
        clock += 1000;
        return Files.setLastModifiedTime(file, FileTime.fromMillis(clock));
    }

    FileBatch scan() {
        warnings.clear();
        return FileSource.scan(new FileScan(
                spark,
                new Source(format, path, options, schema, onChange, Source.OnMalformed.QUARANTINE, null),
                FileType.valueOf(format.name()),
                root + "/" + path,
                options,
                new org.apache.hadoop.fs.Path(root + "/lake"),
                new org.apache.hadoop.fs.Path(root + "/lake/ledger"),
                fileLog,
                List.of(),
                "run",
                everyFile,
                new ReloadRules(false, false, column -> false),
                everyFile,
                warnings::add));
    }

    /** A scan whose file log is committed. */
    FileBatch run() {
        FileBatch batch = scan();
        if (batch.advancesOffset()) {
            fileLog = batch.writeOffset().fileLog();
        }
        return batch;
    }

    /** Values between bars, with the file's name relative to the data folder. */
    List<String> show(Dataset<Row> rows) {
        return rows.collectAsList().stream()
                .map(row -> row.mkString("|").replace(root + "/data/", "").replaceFirst("\\|null$", ""))
                .toList();
    }
}
