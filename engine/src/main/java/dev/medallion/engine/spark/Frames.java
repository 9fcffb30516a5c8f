package dev.medallion.engine.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.when;

import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.base.types.TypeWidening;
import dev.medallion.engine.spark.catalyst.FirstOfEach;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Operations on rows that several parts of the engine share. */
public final class Frames {
    /** Options for writing rows as text. The default patterns would cut a time to milliseconds, and leave nulls out. */
    public static final Map<String, String> WHOLE_VALUES = Map.of(
            "ignoreNullFields",
            "false",
            "timestampFormat",
            "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
            "timestampNTZFormat",
            "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");

    private Frames() {}

    /** The rows of both, matched by name, with every column of either in a type that holds both sides' values. */
    public static Dataset<Row> union(Dataset<Row> first, Dataset<Row> second) {
        if (DataType.equalsIgnoreNullability(first.schema(), second.schema())) {
            return first.union(second);
        }
        StructType both = Schemas.widen(first.schema(), second.schema());
        return Schemas.conform(first, both).union(Schemas.conform(second, both));
    }

    /** The rows whose values in the columns of {@code keys} occur there. Null equals null. */
    public static Dataset<Row> matching(Dataset<Row> rows, Dataset<Row> keys) {
        return joinOnKeys(rows, List.of(Columns.columns(List.of(keys.columns()))), keys, "left_semi");
    }

    public static Dataset<Row> notMatching(Dataset<Row> rows, Dataset<Row> keys) {
        return joinOnKeys(rows, List.of(Columns.columns(List.of(keys.columns()))), keys, "left_anti");
    }

    /** Joins where each of the expressions equals the key column in its position. */
    public static Dataset<Row> joinOnKeys(Dataset<Row> rows, List<Column> of, Dataset<Row> keys, String type) {
        return joinOnKeys(rows, of, keys, type, any -> true);
    }

    /** @param hasNull of a key column's position. Plain equality gets Spark's fast hash table for one number */
    static Dataset<Row> joinOnKeys(
            Dataset<Row> rows, List<Column> of, Dataset<Row> keys, String type, IntPredicate hasNull) {
        String[] names = keys.columns();
        String[] renamed = IntStream.range(0, names.length)
                .mapToObj(i -> i < of.size() ? Columns.INTERNAL + "key" + i : names[i])
                .toArray(String[]::new);
        StructField[] own = rows.select(of.toArray(Column[]::new)).schema().fields();
        // Spark would cast text to the other side's number, and fail.
        Stream<Column> equal = IntStream.range(0, of.size()).mapToObj(i -> {
            DataType left = own[i].dataType();
            DataType right = keys.schema().fields()[i].dataType();
            DataType both = TypeWidening.widen(left, right);
            Column value = comparable(Schemas.conform(of.get(i), left, both), both);
            Column key = comparable(Schemas.conform(col(renamed[i]), right, both), both);
            return hasNull.test(i) || !left.equals(right) ? value.eqNullSafe(key) : value.equalTo(key);
        });
        return rows.join(keys.toDF(renamed), all(equal), type).drop(Arrays.copyOf(renamed, of.size()));
    }

    public static Column all(Stream<Column> conditions) {
        return conditions.reduce(Column::and).orElse(lit(true));
    }

    public static Column anyNull(List<String> columns) {
        return not(all(columns.stream().map(name -> Columns.column(name).isNotNull())));
    }

    public static boolean hasMap(DataType type) {
        return type.existsRecursively(part -> part instanceof MapType);
    }

    /** The column in a form that can be sorted and compared; a map, for one, cannot be as it is. */
    public static Column comparable(Dataset<Row> rows, String name) {
        return comparable(Columns.column(name), rows.schema().apply(name).dataType());
    }

    /** Maps become their entries in order of key, at any depth. */
    static Column comparable(Column value, DataType type) {
        if (RowOrdering.isOrderable(type)) {
            return value;
        }
        if (type instanceof MapType map) {
            return comparable(
                    functions.map_entries(value),
                    new ArrayType(new StructType().add("key", map.keyType()).add("value", map.valueType()), false),
                    true);
        }
        if (type instanceof ArrayType array) {
            return comparable(value, array, false);
        }
        if (type instanceof StructType struct) {
            return when(
                    value.isNotNull(),
                    struct(Arrays.stream(struct.fields())
                            .map(field -> comparable(value.getField(field.name()), field.dataType())
                                    .as(field.name()))
                            .toArray(Column[]::new)));
        }
        return to_json(struct(value.as("value")));
    }

    private static Column comparable(Column array, ArrayType type, boolean sorted) {
        Column elements = functions.transform(array, element -> comparable(element, type.elementType()));
        return sorted ? functions.sort_array(elements) : elements;
    }

    /** The first row of each key in the given order. */
    public static Dataset<Row> firstOfEach(Dataset<Row> rows, List<String> keys, List<Column> order) {
        String rank = FirstOfEach.RANK;
        WindowSpec window = Window.partitionBy(
                        keys.stream().map(key -> comparable(rows, key)).toArray(Column[]::new))
                .orderBy(order.toArray(Column[]::new));
        return rows.withColumn(rank, row_number().over(window))
                .filter(col(rank).equalTo(1))
                .drop(rank);
    }

    /**
     * An order that settles ties by the rows' own values, so that it is the same however they were batched: greater
     * values first, columns in order of name, and last the source file.
     */
    public static List<Column> byValues(Dataset<Row> rows) {
        var order = new ArrayList<Column>();
        Columns.content(rows).stream()
                .sorted(String.CASE_INSENSITIVE_ORDER)
                .forEach(name -> order.add(comparable(rows, name).desc_nulls_last()));
        if (Columns.has(rows, Columns.SOURCE_FILE)) {
            order.add(Columns.column(Columns.SOURCE_FILE).asc());
        }
        return order;
    }
}
