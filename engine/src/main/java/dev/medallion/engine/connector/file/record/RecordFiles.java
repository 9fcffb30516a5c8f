package dev.medallion.engine.connector.file.record;

import dev.medallion.engine.base.types.CaseVariants;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.file.bytes.TextEncoding;
import dev.medallion.engine.connector.file.format.DeclaredSchema;
import dev.medallion.engine.connector.file.format.SourceFormat;
import dev.medallion.engine.connector.file.io.FileTasks;
import dev.medallion.engine.connector.file.io.SourceColumns;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import dev.medallion.engine.connector.file.io.UnreadableFile;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Formats that are read a record at a time: each file is inspected by itself, and all are read in one scan. */
public final class RecordFiles implements SourceFormat {
    /** Those of every text format. The last ones only tune Spark's own parser, and change nothing here. */
    public static final List<String> OPTIONS = List.of(
            "encoding", "charset", "maxRecordSize", "lineSep", "mode", "compression", "mergeSchema", "samplingRatio");

    private final SparkSession spark;
    private final FileTasks tasks;
    private final TextAccess access;
    private final DeclaredSchema declared;

    private record Detection(
            @Nullable TextFile file, @Nullable UnreadableFile problem) implements Serializable {
        static Detection of(SourceFile file, TextAccess access) {
            try {
                return new Detection(access.detect(file), null);
            } catch (IOException e) {
                return new Detection(null, UnreadableFile.of(e));
            }
        }
    }

    public RecordFiles(
            SparkSession spark,
            SourceFileSystems storage,
            RecordFormat format,
            ReaderOptions options,
            DeclaredSchema declared) {
        this.spark = spark;
        this.tasks = new FileTasks(spark);
        this.access = new TextAccess(storage, format, options);
        this.declared = declared;
        if (options.text("lineSep")
                .filter(end -> !end.matches("(\r|\n|\\\\r|\\\\n){1,2}"))
                .isPresent()) {
            throw ReaderOptions.invalid("lineSep", "must be LF, CRLF or CR, which are all read without it");
        }
    }

    /** The option maxRecordSize, in bytes. */
    public static int largestRecord(ReaderOptions options) {
        return TextAccess.largestRecord(options);
    }

    @Override
    public Inspection inspect(List<SourceFile> files) {
        // A local name, so that the task does not take this whole object with it.
        TextAccess shipped = access;
        List<Detection> detections = tasks.map(files, access::bytesToDetect, file -> Detection.of(file, shipped));
        Map<SourceFile, UnreadableFile> unreadable = new LinkedHashMap<>();
        List<TextFile> detected = new ArrayList<>();
        for (int i = 0; i < files.size(); i++) {
            Detection detection = detections.get(i);
            if (detection.file() == null) {
                unreadable.put(files.get(i), detection.problem());
            } else {
                detected.add(detection.file());
            }
        }
        List<ReadableFile> readable = new ArrayList<>();
        List<PlannedSplit> plannedSplits = new ArrayList<>();
        for (List<PlannedSplit> ofFile : SplitScanner.scan(detected, access, tasks)) {
            Optional<UnreadableFile> problem = ofFile.stream()
                    .flatMap(planned -> Stream.ofNullable(planned.scan().problem()))
                    .findFirst();
            if (problem.isPresent()) {
                unreadable.put(ofFile.get(0).file().source(), problem.get());
            } else {
                readable.add(summary(ofFile));
                plannedSplits.addAll(ofFile);
            }
        }
        return new Inspection(readable, unreadable, UnaryOperator.identity(), columns -> rows(plannedSplits, columns));
    }

    static ReadableFile summary(List<PlannedSplit> plannedSplits) {
        TextFile file = plannedSplits.get(0).file();
        List<SplitScan> scans = plannedSplits.stream().map(PlannedSplit::scan).toList();
        List<String> detected = new ArrayList<>();
        file.encoding().finding().ifPresent(detected::add);
        if (scans.stream().anyMatch(SplitScan::hasStrayBytes)) {
            detected.add(TextEncoding.STRAY_BYTES);
        }
        Optional.ofNullable(file.transcoding()).ifPresent(transcoding -> detected.addAll(transcoding.findings()));
        detected.addAll(file.layout().findings());
        long records = scans.stream().mapToLong(SplitScan::records).sum();
        long malformed = scans.stream().mapToLong(SplitScan::malformed).sum();
        Optional<String> fault = scans.stream()
                .flatMap(scan -> Stream.ofNullable(scan.firstFault()))
                .findFirst()
                .map(first -> (malformed == records ? "all " + records : malformed + " of " + records)
                        + " records; the first, " + first);
        return new ReadableFile(
                file.source(),
                scans.stream().mapToLong(SplitScan::checksum).sum(),
                scans.stream()
                        .map(SplitScan::schema)
                        .reduce(CaseVariants::widen)
                        .orElseThrow(),
                records > 0,
                detected,
                fault);
    }

    private Dataset<Row> rows(List<PlannedSplit> plannedSplits, StructType columns) {
        TextAccess shippedAccess = access;
        DeclaredSchema shippedSchema = declared;
        JavaRDD<InternalRow> rows = tasks.spread(
                        plannedSplits, planned -> planned.split().length())
                .flatMap(share -> {
                    SplitRows iterator = new SplitRows(share, shippedAccess, shippedSchema, columns);
                    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> {
                        close(iterator);
                        task.taskMetrics()
                                .inputMetrics()
                                .incBytesRead(share.stream()
                                        .mapToLong(planned -> planned.split().length())
                                        .sum());
                    });
                    return iterator;
                })
                .setName(FileTasks.SCAN);
        return ((org.apache.spark.sql.classic.SparkSession) spark)
                .internalCreateDataFrame(rows.rdd(), SourceColumns.after(columns), false);
    }

    private static void close(SplitRows rows) {
        try {
            rows.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
