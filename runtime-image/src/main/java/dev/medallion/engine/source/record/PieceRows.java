package dev.medallion.engine.source.record;

import dev.medallion.engine.source.file.SourceFile;
import dev.medallion.engine.source.file.UnreadableFile;
import dev.medallion.engine.source.format.DeclaredSchema;
import java.io.Closeable;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The rows of one task's pieces. As in Spark's own readers, a row is valid until the next one is asked for. */
final class PieceRows implements Iterator<InternalRow>, Closeable {
    private final Iterator<Piece> pieces;
    private final TextAccess access;
    private final DeclaredSchema declared;
    private final StructType columns;
    private final int width;
    private @Nullable Reading reading;
    private @Nullable InternalRow upcoming;

    /** @param blank a row with what is the same throughout the file: its name and its folders' values */
    private record Reading(
            Piece piece, TextAccess.Opened opened, RecordFormat.RowWriter writer, GenericInternalRow blank) {}

    PieceRows(List<Piece> pieces, TextAccess access, DeclaredSchema declared, StructType columns) {
        this.pieces = pieces.iterator();
        this.access = access;
        this.declared = declared;
        this.columns = columns;
        this.width = columns.size();
    }

    @Override
    public boolean hasNext() {
        while (upcoming == null && (reading != null || pieces.hasNext())) {
            Piece piece = reading == null ? pieces.next() : reading.piece();
            try {
                if (reading == null) {
                    reading = open(piece);
                }
                upcoming = read(reading);
            } catch (IOException e) {
                throw TextAccess.explain(piece.file(), e).failure(piece.file().source());
            }
        }
        return upcoming != null;
    }

    @Override
    public InternalRow next() {
        InternalRow row = hasNext() ? upcoming : null;
        if (row == null) {
            throw new NoSuchElementException();
        }
        upcoming = null;
        return row;
    }

    @Override
    public void close() throws IOException {
        if (reading != null) {
            reading.opened().close();
            reading = null;
        }
    }

    private Reading open(Piece piece) throws IOException {
        SourceFile file = piece.file().source();
        GenericInternalRow blank = new GenericInternalRow(width + 2);
        if (!file.folderValues().isEmpty()) {
            for (int i = 0; i < width; i++) {
                blank.update(i, declared.folderValue(file, columns.fields()[i]));
            }
        }
        blank.update(width, UTF8String.fromString(file.name()));
        TextAccess.Opened opened =
                access.open(piece.file(), piece.stretch(), piece.survey().start());
        return new Reading(piece, opened, opened.records().writer(columns), blank);
    }

    private @Nullable InternalRow read(Reading from) throws IOException {
        RecordFormat.Records records = from.opened().records();
        if (!records.next()) {
            // The ledger will vouch for the surveyed bytes, so these must be the same.
            if (from.opened().bytes().checksum() != from.piece().survey().checksum()) {
                throw UnreadableFile.changedMeanwhile();
            }
            close();
            return null;
        }
        GenericInternalRow row = new GenericInternalRow(from.blank().values().clone());
        if (from.writer().write(row)) {
            return row;
        }
        return switch (access.mode()) {
            case PERMISSIVE -> malformed(from);
            case DROPMALFORMED -> null;
            case FAILFAST ->
                throw UnreadableFile.refused(
                        "the record that ends at byte " + from.opened().window().offset()
                                + " is malformed; mend it, or remove the option mode to have it quarantined");
        };
    }

    private InternalRow malformed(Reading from) {
        RecordFormat.Records records = from.opened().records();
        String raw =
                from.piece().file().encoding().decode(from.opened().window().bytes(), records.start(), records.end());
        GenericInternalRow row = new GenericInternalRow(from.blank().values().clone());
        row.update(width + 1, UTF8String.fromString(raw));
        return row;
    }
}
