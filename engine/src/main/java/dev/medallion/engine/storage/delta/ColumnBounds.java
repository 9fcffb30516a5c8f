package dev.medallion.engine.storage.delta;

import java.util.Comparator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Function2;

/** The least and greatest value of one column in the rows so far, in Spark's order, and how many were null. */
abstract sealed class ColumnBounds {
    private long nulls;
    private boolean hasValues;

    static boolean suits(DataType type) {
        return type instanceof NumericType
                || type instanceof DateType
                || type instanceof TimestampType
                || type instanceof TimestampNTZType
                || type instanceof BooleanType
                || type.equals(DataTypes.StringType);
    }

    static ColumnBounds of(DataType type) {
        if (type instanceof LongType || type instanceof TimestampType || type instanceof TimestampNTZType) {
            return new Longs();
        }
        return type instanceof StringType ? new Texts() : new Boxed(type);
    }

    final void add(InternalRow row, int column) {
        if (row.isNullAt(column)) {
            nulls++;
        } else {
            widen(row, column, !hasValues);
            hasValues = true;
        }
    }

    final long nulls() {
        return nulls;
    }

    /** Leaves both rows alone if there were only nulls. */
    final void copyTo(InternalRow least, InternalRow greatest, int column) {
        if (hasValues) {
            set(least, greatest, column);
        }
    }

    abstract void widen(InternalRow row, int column, boolean isFirst);

    abstract void set(InternalRow least, InternalRow greatest, int column);

    private static final class Longs extends ColumnBounds {
        private long min = Long.MAX_VALUE;
        private long max = Long.MIN_VALUE;

        @Override
        void widen(InternalRow row, int column, boolean isFirst) {
            long value = row.getLong(column);
            min = Math.min(min, value);
            max = Math.max(max, value);
        }

        @Override
        void set(InternalRow least, InternalRow greatest, int column) {
            least.setLong(column, min);
            greatest.setLong(column, max);
        }
    }

    private static final class Texts extends ColumnBounds {
        private UTF8String min = UTF8String.EMPTY_UTF8;
        private UTF8String max = UTF8String.EMPTY_UTF8;

        // A value points into its row, which the next one overwrites.
        @Override
        void widen(InternalRow row, int column, boolean isFirst) {
            UTF8String value = row.getUTF8String(column);
            int againstMin = isFirst ? -1 : value.binaryCompare(min);
            if (againstMin < 0) {
                min = value.copy();
            }
            if (isFirst || (againstMin > 0 && value.binaryCompare(max) > 0)) {
                max = value.copy();
            }
        }

        @Override
        void set(InternalRow least, InternalRow greatest, int column) {
            least.update(column, min);
            greatest.update(column, max);
        }
    }

    private static final class Boxed extends ColumnBounds {
        private final Function2<SpecializedGetters, Object, Object> getter;
        private final Comparator<Object> order;
        private @Nullable Object min;
        private @Nullable Object max;

        Boxed(DataType type) {
            getter = InternalRow.getAccessor(type, false);
            order = TypeUtils.getInterpretedOrdering(type);
        }

        @Override
        void widen(InternalRow row, int column, boolean isFirst) {
            Object value = getter.apply(row, column);
            if (isFirst || order.compare(value, min) < 0) {
                min = kept(value);
            }
            if (isFirst || order.compare(value, max) > 0) {
                max = kept(value);
            }
        }

        private static Object kept(Object value) {
            return value instanceof Decimal changeable ? changeable.clone() : value;
        }

        @Override
        void set(InternalRow least, InternalRow greatest, int column) {
            least.update(column, min);
            greatest.update(column, max);
        }
    }
}
