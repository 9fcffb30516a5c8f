package dev.medallion.engine.source.json;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.engine.schema.PlainText;
import dev.medallion.engine.schema.Types;
import dev.medallion.engine.source.file.SourceColumns;
import dev.medallion.engine.source.file.UnreadableFile;
import dev.medallion.engine.source.format.DeclaredSchema;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The type of all the JSON values seen at one place. */
public final class JsonShape {
    private static final int MOST_FIELDS = 5000;
    private static final long LARGEST_EXACT_IN_A_DOUBLE = 1L << 53;
    /** A long that a double would round. It is published as a long, but beside a fraction it widens to text. */
    private static final DataType LARGE_LONG = new DecimalType(19, 0);

    private static final DataType HUGE = new DecimalType(38, 0);

    private final boolean primitivesAsString;
    private final Map<String, Field> fields = new LinkedHashMap<>();
    private @Nullable Members members;
    private @Nullable JsonShape element;
    private DataType scalar = DataTypes.NullType;

    private record Field(String name, JsonShape shape) {}

    JsonShape(boolean primitivesAsString) {
        this.primitivesAsString = primitivesAsString;
    }

    /** The type under which a table shows an inferred one. */
    public static DataType published(DataType inferred) {
        return Types.mapLeaves(inferred, leaf -> leaf.equals(LARGE_LONG) ? DataTypes.LongType : leaf);
    }

    /** The narrowest type that loses nothing of a number, a boolean or a text. */
    public static DataType ofScalar(JsonNode value) {
        if (value.isIntegralNumber()) {
            if (value.canConvertToLong()) {
                long number = value.longValue();
                boolean small = number >= -LARGEST_EXACT_IN_A_DOUBLE && number <= LARGEST_EXACT_IN_A_DOUBLE;
                return small ? DataTypes.LongType : LARGE_LONG;
            }
            return value.decimalValue().precision() <= DecimalType.MAX_PRECISION() ? HUGE : DataTypes.StringType;
        }
        if (value.isNumber() && PlainText.fitsDouble(value)) {
            return DataTypes.DoubleType;
        }
        return value.isBoolean() ? DataTypes.BooleanType : DataTypes.StringType;
    }

    /** Declared columns are noted but not looked into: a map's keys must not become fields. */
    void addRecord(JsonNode object, DeclaredSchema declared) throws UnreadableFile {
        if (members == null) {
            members = new Members(SourceColumns.RESERVED);
        }
        for (Members.Name name : members.of(object)) {
            JsonShape shape = field(name);
            if (!declared.declares(name.key())) {
                shape.add(object.get(name.spelled()));
            }
        }
    }

    DataType type() {
        DataType type = scalar;
        if (element != null) {
            type = Types.widen(type, new ArrayType(element.type(), true));
        }
        if (!fields.isEmpty()) {
            StructField[] struct = fields.values().stream()
                    .map(field -> DataTypes.createStructField(
                            field.name(), field.shape().type(), true))
                    .toArray(StructField[]::new);
            type = Types.widen(type, new StructType(struct));
        }
        return type;
    }

    private void add(JsonNode value) throws UnreadableFile {
        if (value.isNull() || scalar instanceof StringType) {
            return;
        }
        if (value.isObject()) {
            if (members == null) {
                members = new Members(Set.of());
            }
            for (Members.Name name : members.of(value)) {
                field(name).add(value.get(name.spelled()));
            }
        } else if (value.isArray()) {
            if (element == null) {
                element = new JsonShape(primitivesAsString);
            }
            for (JsonNode item : value) {
                element.add(item);
            }
        } else {
            scalar = Types.widen(scalar, primitivesAsString ? DataTypes.StringType : ofScalar(value));
        }
    }

    private JsonShape field(Members.Name name) throws UnreadableFile {
        Field field =
                fields.computeIfAbsent(name.key(), key -> new Field(name.column(), new JsonShape(primitivesAsString)));
        if (fields.size() > MOST_FIELDS) {
            throw UnreadableFile.refused("its objects have more than " + MOST_FIELDS
                    + " different keys; declare the field whose keys are data as a MAP or a STRING in schema");
        }
        return field.shape();
    }
}
