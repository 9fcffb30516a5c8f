package dev.medallion.engine.transform.write;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sha2;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;

import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What both kinds of history share. */
final class Scd2Columns {
    static final String VALID_FROM = "_valid_from";
    static final String VALID_TO = "_valid_to";
    static final String IS_CURRENT = "_is_current";
    static final String VERSION_KEY = "_version_key";
    static final List<String> COLUMNS = List.of(VALID_FROM, VALID_TO, IS_CURRENT, VERSION_KEY);

    private Scd2Columns() {}

    /** One value that differs exactly when a tracked column does. Null equals null in it. */
    static Column tracked(Dataset<Row> rows, Write write) {
        List<String> untracked = Stream.concat(
                        WriteModes.keys(rows, write).stream(), WriteModes.sequenceBy(rows, write).stream())
                .toList();
        return together(
                rows,
                write.track().isEmpty()
                        ? Columns.content(rows).stream()
                                .filter(name -> !untracked.contains(name)
                                        && write.omit().stream().noneMatch(name::equalsIgnoreCase)
                                        && !Columns.MESSAGE.contains(name)
                                        && !COLUMNS.contains(name))
                                .toList()
                        : Failures.inField("write.track", () -> Columns.find(rows, write.track())));
    }

    static Column together(Dataset<Row> rows, List<String> columns) {
        return struct(Stream.concat(Stream.of(lit(0)), columns.stream().map(name -> Frames.comparable(rows, name)))
                .toArray(Column[]::new));
    }

    /** A digest of a version's key and start, which no batching changes. */
    static Column key(Stream<Column> parts) {
        return sha2(to_json(array(parts.map(part -> part.cast("string")).toArray(Column[]::new))), 256);
    }

    /** The given columns followed by those of a version. */
    static Dataset<Row> select(Dataset<Row> rows, List<String> columns, Column from, Column to, Column key) {
        var all = new ArrayList<>(List.of(Columns.columns(columns)));
        all.addAll(List.of(from.as(VALID_FROM), to.as(VALID_TO), to.isNull().as(IS_CURRENT), key.as(VERSION_KEY)));
        return rows.select(all.toArray(Column[]::new));
    }

    static void requireFreeNames(Dataset<Row> rows) {
        COLUMNS.stream()
                .filter(name -> Columns.lookUp(rows, name).isPresent())
                .findFirst()
                .ifPresent(name -> {
                    throw TableFailure.definition("scd2 adds the column " + name
                            + ", which the input already has; drop or rename it in a step");
                });
    }
}
