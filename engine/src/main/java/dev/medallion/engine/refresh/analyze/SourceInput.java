package dev.medallion.engine.refresh.analyze;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import com.google.common.base.Suppliers;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.refresh.decide.SourceChanges;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.Change;
import dev.medallion.engine.storage.ChangedTable;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.state.ErasedKeys;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/** A source's batch as an input of its table, with the ingestion columns on its rows. */
public final class SourceInput implements Scan {
    private final SourceBatch batch;
    private final Supplier<Dataset<Row>> rows;
    private final UnaryOperator<Dataset<Row>> stamp;

    SourceInput(SourceBatch batch, String runName, ErasedKeys erased) {
        Column[] columns = {
            col("*"),
            lit(Instant.now()).as(Columns.INGESTION_TIME),
            lit(runName).as(Columns.RUN_ID)
        };
        this.batch = batch;
        this.stamp = read -> erased.withoutIngested(read)
                .drop(Columns.INGESTION_TIME, Columns.RUN_ID)
                .select(columns);
        this.rows = Suppliers.memoize(() -> stamp.apply(batch.rows()));
    }

    public SourceBatch batch() {
        return batch;
    }

    public Optional<ChangedTable> changedTable() {
        return batch.changedTable().map(table -> table.andThen(stamp));
    }

    /** The value of {@link TableState#mirrors} for rows that this definition makes of this source, if it is a table. */
    public Optional<String> mirrorDigest(String definition) {
        return batch.tableIdentity().map(table -> Digest.of(definition + table));
    }

    SourceChanges changes(boolean isMirrored) {
        return new SourceChanges(
                batch.description(),
                batch.contents(),
                batch.mayReplaceFiles(),
                !batch.replacedFiles().isEmpty(),
                batch.tableIdentity()
                        .map(any -> new SourceChanges.Table(
                                isMirrored, batch.changedTable().isPresent())));
    }

    /** The change that adds these rows and takes out those of the replaced files. */
    public Change inPlaceOfReplacedFiles(Dataset<Row> added) {
        return batch.replacedFiles().isEmpty()
                ? Change.append(added)
                : Change.replace(
                        added.sparkSession()
                                .createDataset(batch.replacedFiles(), Encoders.STRING())
                                .toDF(Columns.SOURCE_FILE),
                        added);
    }

    /** What the batch does to the table of ingested rows. */
    public Change ingestion(Write write) {
        return changes(false).replacesAll(write) ? Change.overwrite(rows()) : inPlaceOfReplacedFiles(rows());
    }

    @Override
    public Dataset<Row> rows() {
        return rows.get();
    }

    @Override
    public Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        return ProvenanceColumn.attach(rows(), wanted, col(Columns.INGESTION_TIME), lit(0));
    }

    @Override
    public long count() {
        return rows().count();
    }

    @Override
    public long bytes() {
        return batch.bytes();
    }
}
