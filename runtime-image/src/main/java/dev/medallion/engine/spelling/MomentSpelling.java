package dev.medallion.engine.spelling;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Objects;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.jspecify.annotations.Nullable;

/** Dates and timestamps, by the column's format or in the usual spellings. */
final class MomentSpelling implements Spelling {
    private static final long serialVersionUID = 1;

    private final DataType type;
    private final @Nullable MomentPattern pattern;
    private final ZoneId zone;

    MomentSpelling(DataType type, @Nullable String format, ZoneId zone) {
        this.type = type;
        this.pattern = format == null ? null : new MomentPattern(format, zone);
        this.zone = zone;
    }

    @Override
    public @Nullable Object read(String text) {
        Moment moment;
        try {
            moment = pattern == null ? UsualMoments.read(text, zone) : pattern.read(text);
        } catch (DateTimeException noSuchDay) {
            return null;
        }
        if (moment == null) {
            return null;
        }
        if (type instanceof DateType) {
            return moment.local().toLocalDate();
        }
        if (type instanceof TimestampNTZType) {
            return moment.local();
        }
        return moment.local()
                .atZone(Objects.requireNonNullElse(moment.zone(), zone))
                .toInstant();
    }
}
