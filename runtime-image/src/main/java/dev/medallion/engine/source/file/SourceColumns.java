package dev.medallion.engine.source.file;

import java.util.Set;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The columns that ingestion adds to a file's own. */
public final class SourceColumns {
    public static final String FILE = "_source_file";

    /** The record as it was written if it is malformed, else null. */
    public static final String MALFORMED = "_medallion_malformed";

    /** A file's own column of such a name, as in an export read back in, is numbered. */
    public static final Set<String> RESERVED = Set.of(FILE, MALFORMED, "_ingestion_time", "_run_id");

    private SourceColumns() {}

    public static StructType after(StructType data) {
        return data.add(FILE, DataTypes.StringType).add(MALFORMED, DataTypes.StringType);
    }
}
