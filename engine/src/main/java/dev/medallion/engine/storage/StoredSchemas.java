package dev.medallion.engine.storage;

import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.NullTypePlaceholder;
import dev.medallion.engine.base.types.Schemas;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.spark.sql.types.AnsiIntervalType;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.CalendarIntervalType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** What a table in any format asks of a schema. */
public final class StoredSchemas {
    private StoredSchemas() {}
    /** The schema under which rows are stored: nullable, with comments but no other table's column identities. */
    public static StructType storable(StructType schema) {
        return new StructType(Arrays.stream(schema.asNullable().fields())
                .map(field -> {
                    var comment = new MetadataBuilder();
                    if (field.getComment().isDefined()) {
                        comment.putString("comment", field.getComment().get());
                    }
                    return new StructField(
                            field.name(),
                            storable(field.dataType()),
                            true,
                            NullTypePlaceholder.markedLike(field, comment.build()));
                })
                .toArray(StructField[]::new));
    }

    // A table format would leave out, or refuse, a column that is only ever NULL.
    private static DataType storable(DataType type) {
        if (type instanceof StructType struct) {
            return storable(struct);
        }
        if (type instanceof ArrayType array) {
            return new ArrayType(storable(array.elementType()), true);
        }
        if (type instanceof MapType map) {
            return new MapType(storable(map.keyType()), storable(map.valueType()), true);
        }
        if (type instanceof AnsiIntervalType || type instanceof CalendarIntervalType) {
            throw TableFailure.definition("a table cannot store an " + type.simpleString()
                    + "; cast it to a number, or use datediff or timestampdiff");
        }
        return type instanceof NullType ? DataTypes.StringType : type;
    }

    /** The schema that holds old and new rows. New columns take the places that a build in one run would give them. */
    public static StructType evolve(StructType stored, StructType arriving) {
        StructType both = Schemas.widen(storable(stored), arriving);
        if (both.size() == stored.size() || both.size() > arriving.size()) {
            return both;
        }
        List<String> order = Arrays.stream(arriving.fieldNames())
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
        return new StructType(Arrays.stream(both.fields())
                .sorted(Comparator.comparingInt(
                        field -> order.indexOf(field.name().toLowerCase(Locale.ROOT))))
                .toArray(StructField[]::new));
    }

    /** Whether files written under the old type read right under the new one, which holds if it only adds fields. */
    public static boolean onlyAdds(DataType old, DataType next) {
        if (old instanceof StructType before && next instanceof StructType after) {
            return Arrays.stream(before.fields())
                    .allMatch(field -> field(after, field.name())
                            .filter(same -> onlyAdds(field.dataType(), same.dataType()))
                            .isPresent());
        }
        if (old instanceof ArrayType before && next instanceof ArrayType after) {
            return onlyAdds(before.elementType(), after.elementType());
        }
        return DataType.equalsIgnoreNullability(old, next);
    }

    public static Optional<StructField> field(StructType struct, String name) {
        return Arrays.stream(struct.fields())
                .filter(field -> field.name().equals(name))
                .findFirst();
    }

    static StructField withComment(StructField field, String comment) {
        MetadataBuilder metadata =
                new MetadataBuilder().withMetadata(field.metadata()).remove("comment");
        return new StructField(
                field.name(),
                field.dataType(),
                field.nullable(),
                (comment.isEmpty() ? metadata : metadata.putString("comment", comment)).build());
    }

    /** A digest of names and types. A comment is left out, so that editing one is no change to a reader. */
    public static String digest(StructType columns) {
        return Digest.of(new StructType(Arrays.stream(columns.fields())
                        .map(field -> withComment(field, ""))
                        .toArray(StructField[]::new))
                .sql());
    }

    /** The version with today's digest, if it has the one with comments that format 1 stored for these columns. */
    public static TableVersion migrated(TableVersion earlier, StructType columns) {
        return earlier.columns().equals(Digest.of(columns.sql()))
                ? new TableVersion(earlier.id(), earlier.version(), digest(columns))
                : earlier;
    }
}
