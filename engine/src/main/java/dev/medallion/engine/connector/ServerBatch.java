package dev.medallion.engine.connector;

import dev.medallion.api.unit.Plural;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A batch from a database or a broker, whose offset is one text.
 *
 * @param position gives that text once the rows are written
 */
public record ServerBatch(
        Optional<String> description,
        Supplier<Dataset<Row>> read,
        Contents contents,
        boolean advancesOffset,
        Supplier<String> position,
        long backlog)
        implements SourceBatch {
    /** Describes a batch, such as "2 new rows". */
    public static Optional<String> counted(long count, String noun) {
        return count == 0 ? Optional.empty() : Optional.of(Plural.of(count, "new " + noun));
    }

    @Override
    public Dataset<Row> rows() {
        return read.get();
    }

    @Override
    public SourceOffset writeOffset() {
        return new SourceOffset(List.of(), position.get(), null);
    }
}
