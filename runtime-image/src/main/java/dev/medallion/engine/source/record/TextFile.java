package dev.medallion.engine.source.record;

import dev.medallion.engine.source.bytes.Compression;
import dev.medallion.engine.source.bytes.TextEncoding;
import dev.medallion.engine.source.file.SourceFile;
import java.io.Serializable;

/** A file with all that was detected about it. */
record TextFile(SourceFile source, Compression compression, TextEncoding encoding, RecordFormat.Layout layout)
        implements Serializable {

    boolean isSplittable() {
        return compression == Compression.NONE && encoding.isSplittable() && layout.isSplittable();
    }
}
