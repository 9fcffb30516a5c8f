package dev.medallion.engine.iceberg;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.frame.Plans;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.iceberg.MetadataColumns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import scala.Option;

/** What Spark reads of an Iceberg table, in the types in which it was written. */
record IcebergRows(IcebergVersion version, Table source) {
    Dataset<Row> rows() {
        return typed(List.of());
    }

    Dataset<Row> rowsWithOrigin(List<Origin> wanted) {
        if (!wanted.contains(Origin.ARRIVAL)) {
            return Origin.attach(rows(), wanted, lit(0), lit(0));
        }
        String file = Names.INTERNAL + "stored_in";
        String position = Names.INTERNAL + "position";
        Dataset<Row> located = typed(List.of(
                col(MetadataColumns.FILE_PATH.name()).as(file),
                col(MetadataColumns.ROW_POSITION.name()).as(position)));
        return Origin.attach(
                        located,
                        wanted,
                        DatedFiles.time(col(file)),
                        functions.struct(functions.substring_index(col(file), "/", -1), col(position)))
                .drop(file, position);
    }

    /** The rows, and the path of each one's file in a column of this name. */
    Dataset<Row> rowsWithFile(String name) {
        return typed(List.of(col(MetadataColumns.FILE_PATH.name()).as(name)));
    }

    // No catalog is named, or Spark would move the read to the table's latest snapshot.
    private Dataset<Row> typed(List<Column> more) {
        Dataset<Row> stored =
                Plans.frame(version.spark(), DataSourceV2Relation.create(source, Option.empty(), Option.empty()));
        Stream<Column> columns = Arrays.stream(version.columns().fields())
                .map(field -> Names.column(field.name()).cast(field.dataType()).as(field.name(), field.metadata()));
        return stored.select(Stream.concat(columns, more.stream()).toArray(Column[]::new));
    }
}
