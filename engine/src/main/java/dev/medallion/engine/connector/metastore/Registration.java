package dev.medallion.engine.connector.metastore;

import dev.medallion.api.graph.TableNode;
import dev.medallion.engine.storage.Lake;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.OptionConverters;

/** A table as a metastore has it. */
record Registration(String name, String location, List<Field> columns, Map<String, String> parameters) {
    /** The lake that made the entry. One without it is someone else's. */
    private static final String OWNER = "medallion.lake";

    private static final String COMMENT = "comment";

    // Glue's limit, and nearly that of Hive's column.
    private static final int MAX_COMMENT = 255;

    record Field(String name, String type, @Nullable String comment) {}

    static Registration of(TableNode table, Lake lake, StructType columns) {
        // EXTERNAL keeps a drop from deleting the files. Spark and Trino go by the provider, and Athena by the type.
        var parameters = new TreeMap<>(Map.of(
                OWNER,
                lake.root().toString(),
                "EXTERNAL",
                "TRUE",
                "spark.sql.sources.provider",
                "delta",
                "table_type",
                "DELTA",
                "spark.sql.sources.schema",
                new StructType().json()));
        Optional.ofNullable(table.spec().description())
                .ifPresent(text -> parameters.put(COMMENT, StringUtils.abbreviate(text, 2048)));
        return new Registration(
                table.name().name(),
                lake.table(table.name()).toString(),
                Stream.of(columns.fields())
                        .map(field -> new Field(
                                hiveName(field.name()),
                                hiveType(field.dataType()),
                                OptionConverters.toJava(field.getComment())
                                        .map(text -> StringUtils.abbreviate(text.replaceAll("\\s+", " "), MAX_COMMENT))
                                        .orElse(null)))
                        .toList(),
                parameters);
    }

    // Readers take the true names and types from the table's log.
    private static String hiveName(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("\\W", "_");
    }

    private static String hiveType(DataType type) {
        if (type instanceof StructType struct) {
            return Stream.of(struct.fields())
                    .map(field -> hiveName(field.name()) + ":" + hiveType(field.dataType()))
                    .collect(Collectors.joining(",", "struct<", ">"));
        }
        if (type instanceof ArrayType array) {
            return "array<" + hiveType(array.elementType()) + ">";
        }
        if (type instanceof MapType map) {
            return "map<" + hiveType(map.keyType()) + "," + hiveType(map.valueType()) + ">";
        }
        String name = type.catalogString().replace("timestamp_ntz", "timestamp");
        return name.matches("boolean|tinyint|smallint|int|bigint|float|double|decimal.*|binary|date|timestamp")
                ? name
                : "string";
    }

    boolean belongsTo(Lake lake) {
        return lake.root().toString().equals(parameters.get(OWNER));
    }

    /** This entry in place of a stored one, whose parameters from other tools stay. */
    Registration over(Registration stored) {
        var all = new TreeMap<>(stored.parameters);
        all.remove(COMMENT);
        all.putAll(parameters);
        return new Registration(name, location, columns, all);
    }

    @Nullable
    String description() {
        return parameters.get(COMMENT);
    }
}
