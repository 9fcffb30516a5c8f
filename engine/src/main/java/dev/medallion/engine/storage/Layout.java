package dev.medallion.engine.storage;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.table.Maintain;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** How a table is stored. It has no bearing on which rows the table holds. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Layout(
        @Nullable String description,
        List<String> partitionBy,
        List<String> clusterBy,
        Write.@Nullable Compression compression,
        Map<String, String> properties,
        @Nullable Maintain maintain,
        Map<String, String> describe) {
    /** A layout with no setting but maintenance. */
    public static Layout plain(@Nullable Maintain maintain) {
        return new Layout(null, List.of(), List.of(), null, Map.of(), maintain, Map.of());
    }

    public static Layout of(TableSpec table) {
        Write write = table.write();
        return new Layout(
                table.description(),
                write.partitionsAndBuckets(),
                write.clusterBy(),
                write.compression(),
                write.properties(),
                write.maintain(),
                table.describe());
    }

    /** The columns with their descriptions as comments. An empty one takes the comment away. */
    public StructType described(StructType columns) {
        var byName = new TreeMap<String, String>(String.CASE_INSENSITIVE_ORDER);
        byName.putAll(describe);
        return new StructType(Stream.of(columns.fields())
                .map(field -> byName.containsKey(field.name())
                        ? StoredSchemas.withComment(field, byName.get(field.name()))
                        : field)
                .toArray(StructField[]::new));
    }
}
