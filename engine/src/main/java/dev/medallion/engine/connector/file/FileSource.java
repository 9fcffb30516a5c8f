package dev.medallion.engine.connector.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.table.Source;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.ReloadRules;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.connector.file.columnar.ColumnarFiles;
import dev.medallion.engine.connector.file.columnar.ColumnarFormat;
import dev.medallion.engine.connector.file.csv.CsvFormat;
import dev.medallion.engine.connector.file.excel.ExcelFormat;
import dev.medallion.engine.connector.file.format.DeclaredSchema;
import dev.medallion.engine.connector.file.format.SourceFormat;
import dev.medallion.engine.connector.file.io.Checksums;
import dev.medallion.engine.connector.file.io.FileListing;
import dev.medallion.engine.connector.file.io.FileTasks;
import dev.medallion.engine.connector.file.io.SourceColumns;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.SourceFileSystems;
import dev.medallion.engine.connector.file.io.UnreadableFile;
import dev.medallion.engine.connector.file.json.Inference;
import dev.medallion.engine.connector.file.json.JsonFormat;
import dev.medallion.engine.connector.file.record.RecordFiles;
import dev.medallion.engine.connector.file.record.RecordFormat;
import dev.medallion.engine.connector.file.text.TextFormat;
import dev.medallion.engine.connector.file.tracking.FileLog;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.connector.file.tracking.KnownColumns;
import dev.medallion.engine.connector.file.tracking.SegmentStore;
import dev.medallion.engine.connector.file.xml.XmlFormat;
import dev.medallion.engine.spark.SessionSettings;
import dev.medallion.engine.storage.StoredSchemas;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Finds the files of a source that are new or changed, and prepares their rows. */
final class FileSource {
    private final FileScan scan;
    private final ReaderOptions options;
    private final SourceFileSystems storage;
    private final ZoneId zone;
    private final DeclaredSchema declared;

    private FileSource(FileScan scan) {
        this.scan = scan;
        this.options = new ReaderOptions(scan.options());
        Configuration configuration = SessionSettings.hadoop(scan.spark());
        scan.options().forEach(configuration::set);
        this.storage = new SourceFileSystems(configuration);
        this.zone = SessionSettings.zone(scan.spark());
        this.declared = new DeclaredSchema(scan.source().schema(), options, zone);
    }

    /** @throws TableFailure if an option is wrong, or a file cannot be read as it is */
    static FileBatch scan(FileScan scan) {
        try {
            return new FileSource(scan).batch();
        } catch (IOException e) {
            String path = SourceFile.nameOf(new Path(scan.path()));
            throw new TableFailure(
                    Failures.explain(e).reason(), "Cannot list " + path + ": " + UnreadableFile.firstLine(e), e);
        }
    }

    /** The files that gave rows and are no longer there, in order of name. */
    static List<String> goneFiles(FileScan scan) {
        var source = new FileSource(scan);
        try {
            Path lakeRoot = source.storage.qualified(scan.lakeRoot());
            FileLog fileLog = source.fileLog();
            return fileLog.gone(fileLog.match(source.list(lakeRoot), lakeRoot).values());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The files with such names that are new, or no longer have the bytes that were read. */
    static List<FileLogEntry> unreadFiles(FileScan scan, Predicate<String> names) {
        var source = new FileSource(scan);
        try {
            Path lakeRoot = source.storage.qualified(scan.lakeRoot());
            List<SourceFile> files = source.list(lakeRoot).stream()
                    .filter(file -> names.test(file.name()))
                    .toList();
            List<SourceFile> unread =
                    source.without(source.fileLog(), source.without(source.forgotten(), files, lakeRoot), lakeRoot);
            Map<SourceFile, Long> checksums = Checksums.of(unread, source.storage, new FileTasks(scan.spark()));
            return unread.stream()
                    .map(file -> FileLogEntry.of(file, lakeRoot, checksums.getOrDefault(file, 0L), List.of(), null))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<SourceFile> list(Path lakeRoot) throws IOException {
        return new FileListing(storage, options, lakeRoot, zone).list(new Path(scan.path()));
    }

    private FileLog forgotten() {
        return new FileLog(
                new SegmentStore(storage, IngestedFiles.forgottenFolder(scan.fileLogFolder())), scan.forgotten());
    }

    private FileLog fileLog() {
        return new FileLog(new SegmentStore(storage, scan.fileLogFolder()), scan.fileLog());
    }

    private FileBatch batch() throws IOException {
        SourceFormat format = format();
        Path lakeRoot = storage.qualified(scan.lakeRoot());
        FileLog fileLog = fileLog();
        List<SourceFile> files = without(forgotten(), list(lakeRoot), lakeRoot);
        if (files.isEmpty() && scan.forgotten().isEmpty() && fileLog.entries().isEmpty()) {
            throw TableFailure.input("No file matches " + SourceFile.nameOf(new Path(scan.path()))
                    + " (hidden and temporary files do not count); check source.path");
        }
        FileChanges changes = new FileChanges(scan, fileLog, files, lakeRoot, storage);
        SourceFormat.Inspection inspection = format.inspect(changes.toRead());
        refuseFaults(inspection, fileLog);
        KnownColumns known = fileLog.columns();
        List<SourceFile> unrelated = new ArrayList<>();
        for (SourceFormat.ReadableFile read : inspection.readable()) {
            if (known.sharesNothingWith(read.schema())) {
                unrelated.add(read.file());
            }
            known = known.with(read.file(), read.schema());
            changes.markRead(read);
        }
        FileWarnings.report(inspection, changes, unrelated, scan.warnings());
        FileWarnings.reportFlattened(fileLog.columns().schema(), inspection, known.schema(), scan.warnings());
        Optional<String> reloadCause = scan.isSnapshot()
                ? Optional.empty()
                : reloadCause(fileLog.columns(), known, inspection, changes, format);
        if (reloadCause.isEmpty()) {
            return batch(inspection, changes, known, SourceBatch.Contents.NEW_ROWS);
        }
        SourceFormat.Inspection all = format.inspect(files);
        refuseFaults(all, fileLog);
        all.readable().forEach(changes::markReloaded);
        scan.warnings().accept(reloadCause.get() + ", so all files are read again");
        return batch(all, changes, with(KnownColumns.NONE, all), SourceBatch.Contents.RELOAD);
    }

    /** Leaves out the files that the log has with the same bytes, so a forgotten file counts again once they change. */
    private List<SourceFile> without(FileLog log, List<SourceFile> files, Path lakeRoot) {
        if (log.entries().isEmpty()) {
            return files;
        }
        Map<SourceFile, FileLogEntry> known = new HashMap<>(log.match(files, lakeRoot));
        known.entrySet()
                .removeIf(match -> match.getKey().length() != match.getValue().length());
        List<SourceFile> touched = known.entrySet().stream()
                .filter(match -> match.getKey().modified() != match.getValue().modified())
                .map(Map.Entry::getKey)
                .toList();
        Checksums.of(touched, storage, new FileTasks(scan.spark())).forEach((file, checksum) -> {
            if (requireNonNull(known.get(file)).checksum() != checksum) {
                known.remove(file);
            }
        });
        return files.stream().filter(file -> !known.containsKey(file)).toList();
    }

    private Optional<String> reloadCause(
            KnownColumns before,
            KnownColumns now,
            SourceFormat.Inspection inspection,
            FileChanges changes,
            SourceFormat format) {
        ReloadRules rules = scan.reload();
        BooleanSupplier isLossless = () -> rules.isAllowed() && rules.canRedoSteps() && changes.canBeReadAgain();
        Optional<String> respelled = inferredThenText(before, now);
        Optional<String> retyped =
                respelled.or(() -> retypedUnderSteps(before, now)).filter(any -> isLossless.getAsBoolean());
        if (retyped.isEmpty()) {
            respelled.ifPresent(cause ->
                    scan.warnings().accept(cause + "; its earlier values stay as they were converted, so 1.10 is 1.1"));
        }
        return retyped.or(
                () -> rules.isAllowed() ? needlessColumns(now, inspection, changes, format) : Optional.empty());
    }

    /** The stored rows have lost the spelling that a text column keeps. */
    private Optional<String> inferredThenText(KnownColumns before, KnownColumns now) {
        if (!options.isOn("inferSchema")) {
            return Optional.empty();
        }
        StructType widened = columns(now);
        return Arrays.stream(columns(before).fields())
                .filter(old -> old.dataType() instanceof DoubleType || old.dataType() instanceof BooleanType)
                .filter(old -> StoredSchemas.field(widened, old.name())
                        .filter(field -> field.dataType() instanceof StringType)
                        .isPresent())
                .findFirst()
                .map(old -> "The column " + old.name() + " has become text");
    }

    private Optional<String> retypedUnderSteps(KnownColumns before, KnownColumns now) {
        StructType widened = columns(now);
        return Arrays.stream(columns(before).fields())
                .filter(old -> !(old.dataType() instanceof NullType)
                        && scan.reload().stepsRead().test(old.name()))
                .filter(old -> StoredSchemas.field(widened, old.name())
                        .filter(field -> !StoredSchemas.onlyAdds(old.dataType(), field.dataType()))
                        .isPresent())
                .findFirst()
                .map(old -> "The steps read " + old.name() + ", which is no longer "
                        + old.dataType().simpleString());
    }

    private Optional<String> needlessColumns(
            KnownColumns known, SourceFormat.Inspection inspection, FileChanges changes, SourceFormat format) {
        if (changes.replaced().isEmpty() || isStillNeeded(known, inspection, changes.unchanged(), format)) {
            return Optional.empty();
        }
        if (!changes.hasEveryFile()) {
            scan.warnings()
                    .accept(
                            "The table keeps columns or types that no file has any more, since some of its rows are of files that are gone");
            return Optional.empty();
        }
        return Optional.of("A replaced file was the only cause of a column or a type");
    }

    /** Whether the files that are there now call for all the known columns. Most often the first few looked at settle it. */
    private static boolean isStillNeeded(
            KnownColumns known, SourceFormat.Inspection read, List<SourceFile> others, SourceFormat format) {
        KnownColumns needed = with(KnownColumns.NONE, read);
        for (int until = others.size(), count = 1; until > 0 && !needed.covers(known); until -= count, count *= 8) {
            needed = with(needed, format.inspect(others.subList(Math.max(0, until - count), until)));
        }
        return needed.covers(known);
    }

    private static KnownColumns with(KnownColumns known, SourceFormat.Inspection inspection) {
        KnownColumns all = known;
        for (SourceFormat.ReadableFile read : inspection.readable()) {
            all = all.with(read.file(), read.schema());
        }
        return all;
    }

    private FileBatch batch(
            SourceFormat.Inspection inspection,
            FileChanges changes,
            KnownColumns widened,
            SourceBatch.Contents contents) {
        var known = new KnownColumns(inspection.exact().apply(widened.schema()), widened.fromFolders());
        StructType columns = columns(known);
        Supplier<Dataset<Row>> rows = inspection.readable().stream().anyMatch(SourceFormat.ReadableFile::hasRecords)
                ? () -> inspection.rows().apply(columns)
                : () -> scan.spark().createDataFrame(List.<Row>of(), SourceColumns.after(columns));
        return new FileBatch(
                inspection.readable().size(),
                rows,
                changes,
                known,
                scan.source().onChange() == Source.OnChange.REPLACE,
                contents);
    }

    private void refuseFaults(SourceFormat.Inspection inspection, FileLog fileLog) {
        // A snapshot without one of its files would read as if those rows had been deleted.
        boolean skipCorrupt = options.isOn("ignoreCorruptFiles") && !scan.everyFile();
        List<Map.Entry<SourceFile, UnreadableFile>> faults = inspection.unreadable().entrySet().stream()
                .filter(fault -> !(skipCorrupt && fault.getValue().isCorrupt()))
                .toList();
        if (!faults.isEmpty()) {
            List<SourceFile> others =
                    faults.stream().skip(1).map(Map.Entry::getKey).toList();
            TableFailure first = faults.get(0).getValue().failure(faults.get(0).getKey());
            throw others.isEmpty()
                    ? first
                    : new TableFailure(
                            first.reason(), first.getMessage() + ". Also unreadable: " + FileWarnings.name(others));
        }
        List<SourceFormat.ReadableFile> readable = inspection.readable();
        if (scan.everyFile()
                && !fileLog.entries().isEmpty()
                && !readable.isEmpty()
                && readable.stream().allMatch(read -> read.file().length() == 0)) {
            throw UnreadableFile.refused("it is empty, as a failed export leaves it, and as a snapshot it would end"
                            + " every row; replace it, with just a header if there really are no rows")
                    .failure(readable.get(0).file());
        }
    }

    /** The declared columns, then the others that files have had, then those of partition folders. */
    private StructType columns(KnownColumns known) {
        boolean inferred = Set.of(FileType.JSON, FileType.CSV, FileType.EXCEL).contains(scan.type());
        StructType seen = inferred ? Inference.published(known.schema()) : known.schema();
        StructField[] fields = Stream.concat(
                        Arrays.stream(declared.columns().fields()),
                        Arrays.stream(seen.fields()).filter(field -> !declared.declares(field.name())))
                .sorted(Comparator.comparing(known::isFromFolder))
                .toArray(StructField[]::new);
        return Schemas.widen(new StructType(), new StructType(fields));
    }

    private SourceFormat format() {
        return switch (scan.type()) {
            case CSV -> records(CsvFormat.OPTIONS, new CsvFormat(options, declared));
            case JSON -> records(JsonFormat.OPTIONS, new JsonFormat(options, declared));
            case TEXT -> records(TextFormat.OPTIONS, new TextFormat(options, declared));
            case EXCEL -> records(ExcelFormat.OPTIONS, new ExcelFormat(options, declared));
            case XML -> records(XmlFormat.OPTIONS, new XmlFormat(options, declared));
            case PARQUET -> new ColumnarFiles(scan.spark(), storage, ColumnarFormat.PARQUET, options, declared);
            case ORC -> new ColumnarFiles(scan.spark(), storage, ColumnarFormat.ORC, options, declared);
            case AVRO -> new ColumnarFiles(scan.spark(), storage, ColumnarFormat.AVRO, options, declared);
        };
    }

    private SourceFormat records(List<String> own, RecordFormat format) {
        options.refuseAllBut(Stream.of(own, RecordFiles.OPTIONS, DeclaredSchema.OPTIONS, FileListing.OPTIONS)
                .flatMap(List::stream)
                .toList());
        return new RecordFiles(scan.spark(), storage, format, options, declared);
    }
}
