package dev.medallion.engine.storage.iceberg;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.Plans;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.storage.RowPlaces;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.iceberg.MetadataColumns;
import org.apache.iceberg.spark.SparkFunctionCatalog;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import scala.Option;

/** What Spark reads of an Iceberg table, in the types in which it was written. */
record IcebergRows(IcebergSnapshotTable version, Table source) {
    Dataset<Row> rows() {
        return typed(List.of());
    }

    Dataset<Row> rowsWithProvenance(List<ProvenanceColumn> wanted) {
        if (!wanted.contains(ProvenanceColumn.ARRIVAL)) {
            return ProvenanceColumn.attach(rows(), wanted, lit(0), lit(0));
        }
        String file = RowPlaces.FILE;
        String position = RowPlaces.POSITION;
        return ProvenanceColumn.attach(
                        rowsWithPlaces(),
                        wanted,
                        TimestampedLocationProvider.time(col(file)),
                        functions.struct(functions.substring_index(col(file), "/", -1), col(position)))
                .drop(file, position);
    }

    Dataset<Row> rowsWithPlaces() {
        return typed(List.of(
                col(MetadataColumns.FILE_PATH.name()).as(RowPlaces.FILE),
                col(MetadataColumns.ROW_POSITION.name()).as(RowPlaces.POSITION)));
    }

    // The table gets no name, or Spark would move the read to its latest snapshot. The functions let Spark use its
    // buckets.
    private Dataset<Row> typed(List<Column> more) {
        Dataset<Row> stored = Plans.frame(
                version.spark(),
                DataSourceV2Relation.create(source, Option.apply(SparkFunctionCatalog.get()), Option.empty()));
        Stream<Column> columns = Arrays.stream(version.columns().fields())
                .map(field ->
                        Columns.column(field.name()).cast(field.dataType()).as(field.name(), field.metadata()));
        return stored.select(Stream.concat(columns, more.stream()).toArray(Column[]::new));
    }
}
