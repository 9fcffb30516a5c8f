package dev.medallion.engine.source.record;

import dev.medallion.engine.schema.Types;
import dev.medallion.engine.source.bytes.Head;
import dev.medallion.engine.source.bytes.TextEncoding;
import dev.medallion.engine.source.file.SourceColumns;
import dev.medallion.engine.source.file.SourceFile;
import dev.medallion.engine.source.file.Storage;
import dev.medallion.engine.source.file.UnreadableFile;
import dev.medallion.engine.source.file.Workers;
import dev.medallion.engine.source.format.DeclaredSchema;
import dev.medallion.engine.source.format.SourceFormat;
import dev.medallion.engine.source.options.ReaderOptions;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

/** CSV, JSON and plain text: each file is judged by itself, and all are read in one scan. */
public final class RecordFiles implements SourceFormat {
    /** Those of every text format. The last ones only tune Spark's own parser, and change nothing here. */
    public static final List<String> OPTIONS = List.of(
            "encoding", "charset", "maxRecordSize", "lineSep", "mode", "compression", "mergeSchema", "samplingRatio");

    private final SparkSession spark;
    private final Workers workers;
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
            SparkSession spark, Storage storage, RecordFormat format, ReaderOptions options, DeclaredSchema declared) {
        this.spark = spark;
        this.workers = new Workers(spark);
        this.access = new TextAccess(storage, format, options);
        this.declared = declared;
        if (options.text("lineSep")
                .filter(end -> !end.matches("(\r|\n|\\\\r|\\\\n){1,2}"))
                .isPresent()) {
            throw ReaderOptions.invalid("lineSep", "must be LF, CRLF or CR, which are all read without it");
        }
    }

    @Override
    public Inspection inspect(List<SourceFile> files) {
        // A local name, so that the task does not take this whole object with it.
        TextAccess shipped = access;
        List<Detection> detections =
                workers.map(files, file -> Math.min(file.length(), Head.SIZE), file -> Detection.of(file, shipped));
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
        List<SoundFile> readable = new ArrayList<>();
        List<Piece> pieces = new ArrayList<>();
        for (List<Piece> ofFile : Surveyor.survey(detected, access, workers)) {
            Optional<UnreadableFile> problem = ofFile.stream()
                    .flatMap(piece -> Stream.ofNullable(piece.survey().problem()))
                    .findFirst();
            if (problem.isPresent()) {
                unreadable.put(ofFile.get(0).file().source(), problem.get());
            } else {
                readable.add(summary(ofFile));
                pieces.addAll(ofFile);
            }
        }
        return new Inspection(readable, unreadable, columns -> rows(pieces, columns));
    }

    static SoundFile summary(List<Piece> pieces) {
        TextFile file = pieces.get(0).file();
        List<Survey> surveys = pieces.stream().map(Piece::survey).toList();
        List<String> detected = new ArrayList<>();
        file.encoding().finding().ifPresent(detected::add);
        if (surveys.stream().anyMatch(Survey::hasStrayBytes)) {
            detected.add(TextEncoding.STRAY_BYTES);
        }
        detected.addAll(file.layout().findings());
        return new SoundFile(
                file.source(),
                surveys.stream().mapToLong(Survey::checksum).sum(),
                surveys.stream().map(Survey::schema).reduce(Types::widen).orElseThrow(),
                surveys.stream().anyMatch(Survey::hasRecords),
                detected);
    }

    private Dataset<Row> rows(List<Piece> pieces, StructType columns) {
        TextAccess shippedAccess = access;
        DeclaredSchema shippedSchema = declared;
        JavaRDD<InternalRow> rows = workers.spread(
                        pieces, piece -> piece.stretch().length())
                .flatMap(share -> {
                    PieceRows iterator = new PieceRows(share, shippedAccess, shippedSchema, columns);
                    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(iterator));
                    return iterator;
                });
        return ((org.apache.spark.sql.classic.SparkSession) spark)
                .internalCreateDataFrame(rows.rdd(), SourceColumns.after(columns), false);
    }

    private static void close(PieceRows rows) {
        try {
            rows.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
