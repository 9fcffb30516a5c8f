package dev.medallion.engine.connector.file;

import dev.medallion.api.run.Reason;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.connector.SourceBatch.Contents;
import dev.medallion.engine.connector.SourceOffset;
import dev.medallion.engine.connector.file.io.SourceFile;
import dev.medallion.engine.connector.file.io.UnreadableFile;
import dev.medallion.engine.connector.file.tracking.KnownColumns;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The files that a scan found to ingest. */
final class FileBatch implements SourceBatch {
    private final int fileCount;
    private final Supplier<Dataset<Row>> rows;
    private final FileChanges changes;
    private final KnownColumns columns;
    private final boolean mayReplaceFiles;
    private final Contents contents;

    FileBatch(
            int fileCount,
            Supplier<Dataset<Row>> rows,
            FileChanges changes,
            KnownColumns columns,
            boolean mayReplaceFiles,
            Contents contents) {
        this.contents = contents;
        this.fileCount = fileCount;
        this.rows = rows;
        this.changes = changes;
        this.columns = columns;
        this.mayReplaceFiles = mayReplaceFiles;
    }

    @Override
    public Optional<String> description() {
        return fileCount == 0 && changes.replaced().isEmpty()
                ? Optional.empty()
                : Optional.of(Plural.of(fileCount, "new or changed file"));
    }

    @Override
    public Contents contents() {
        return contents;
    }

    @Override
    public boolean mayReplaceFiles() {
        return mayReplaceFiles;
    }

    @Override
    public long bytes() {
        return changes.toRead().stream().mapToLong(SourceFile::length).sum();
    }

    /**
     * Every column ever seen, then those of partition folders, {@code _source_file} and {@code _medallion_malformed}.
     * The rows of one file are in its order.
     */
    @Override
    public Dataset<Row> rows() {
        return rows.get();
    }

    @Override
    public List<String> replacedFiles() {
        return changes.replaced();
    }

    /** Also true when files were only touched or moved: recording that saves reading them again. */
    @Override
    public boolean advancesOffset() {
        return changes.isFileLogChanged();
    }

    @Override
    public SourceOffset writeOffset() {
        try {
            return new SourceOffset(changes.record(columns), null, null);
        } catch (IOException e) {
            throw new TableFailure(Reason.ERROR, "Cannot record the ingested files: " + UnreadableFile.firstLine(e), e);
        }
    }
}
