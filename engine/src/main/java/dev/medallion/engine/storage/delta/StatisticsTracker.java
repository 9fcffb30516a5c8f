package dev.medallion.engine.storage.delta;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonPointer;
import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.spark.catalyst.Plans;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.delta.DeltaLog;
import org.apache.spark.sql.delta.OptimisticTransaction;
import org.apache.spark.sql.delta.Snapshot;
import org.apache.spark.sql.delta.stats.DeltaJobStatisticsTracker;
import org.apache.spark.sql.delta.stats.DeltaTaskStatisticsTracker;
import org.apache.spark.sql.delta.stats.StatisticsCollection;
import org.apache.spark.sql.execution.datasources.WriteTaskStats;
import org.apache.spark.sql.execution.datasources.WriteTaskStatsTracker;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.Seq;

/**
 * Collects the same file statistics as Delta's own tracker, which copies every text of every row twice. This one only compares,
 * and then shows Delta's a row of least and a row of greatest values, so that Delta still chooses the columns and the format.
 */
final class StatisticsTracker extends DeltaJobStatisticsTracker {
    private static final long serialVersionUID = 1;

    private StatisticsTracker(Configuration hadoop, DeltaJobStatisticsTracker own) {
        super(hadoop, own.path(), own.dataCols(), own.statsColExpr());
    }

    /** A transaction that writes with this tracker, unless a column has a nested or an unusual type. */
    static OptimisticTransaction transaction(DeltaLog table, Snapshot base) {
        return new OptimisticTransaction(table, Option.empty(), Option.apply(base)) {
            @Override
            public Tuple2<Option<DeltaJobStatisticsTracker>, Option<StatisticsCollection>>
                    getOptionalStatsTrackerAndStatsCollection(
                            Seq<Attribute> output, Path folder, StructType partitions, Dataset<Row> rows) {
                var own = super.getOptionalStatsTrackerAndStatsCollection(output, folder, partitions, rows);
                boolean suits = own._1()
                        .exists(tracker -> Plans.list(tracker.dataCols()).stream()
                                .allMatch(column -> ColumnBounds.suits(column.dataType())));
                return suits
                        ? new Tuple2<>(
                                Option.apply(new StatisticsTracker(
                                        table.newDeltaHadoopConf(), own._1().get())),
                                own._2())
                        : own;
            }
        };
    }

    @Override
    public WriteTaskStatsTracker newTaskInstance() {
        return new InTask((DeltaTaskStatisticsTracker) super.newTaskInstance(), Plans.list(dataCols()));
    }

    private static final class FileBounds {
        private final ColumnBounds[] columns;
        private long rows;

        FileBounds(List<Attribute> schema) {
            columns = schema.stream()
                    .map(column -> ColumnBounds.of(column.dataType()))
                    .toArray(ColumnBounds[]::new);
        }
    }

    private static final class InTask implements WriteTaskStatsTracker {
        private final DeltaTaskStatisticsTracker delta;
        private final List<Attribute> schema;
        private final Map<String, FileBounds> open = new HashMap<>();

        InTask(DeltaTaskStatisticsTracker delta, List<Attribute> schema) {
            this.delta = delta;
            this.schema = schema;
        }

        @Override
        public void newPartition(InternalRow values) {}

        @Override
        public void newFile(String path) {
            open.put(path, new FileBounds(schema));
        }

        @Override
        public void newRow(String path, InternalRow row) {
            FileBounds file = requireNonNull(open.get(path));
            file.rows++;
            for (int i = 0; i < file.columns.length; i++) {
                file.columns[i].add(row, i);
            }
        }

        @Override
        public void closeFile(String path) {
            FileBounds file = requireNonNull(open.remove(path));
            var least = new GenericInternalRow(schema.size());
            var greatest = new GenericInternalRow(schema.size());
            var nulls = new HashMap<String, Long>();
            for (int i = 0; i < schema.size(); i++) {
                file.columns[i].copyTo(least, greatest, i);
                nulls.put(schema.get(i).name(), file.columns[i].nulls());
            }
            delta.newFile(path);
            delta.newRow(path, least);
            delta.newRow(path, greatest);
            delta.closeFile(path);
            String name = new Path(path).getName();
            delta.results().update(name, withCounts(delta.results().apply(name), file.rows, nulls));
        }

        @Override
        public WriteTaskStats getFinalStats(long commitTime) {
            List.copyOf(open.keySet()).forEach(this::closeFile);
            return delta.getFinalStats(commitTime);
        }
    }

    /** Token by token, since a tree would not keep every number as it is written. */
    private static String withCounts(String statistics, long rows, Map<String, Long> nulls) {
        var text = new StringWriter();
        try (JsonParser in = ApiJson.MAPPER.createParser(statistics);
                JsonGenerator out = ApiJson.MAPPER.getFactory().createGenerator(text)) {
            while (in.nextToken() != null) {
                if (!in.currentToken().isNumeric()) {
                    out.copyCurrentEvent(in);
                    continue;
                }
                JsonPointer place = in.getParsingContext().pathAsPointer();
                switch (place.getMatchingProperty()) {
                    case "numRecords" -> out.writeNumber(rows);
                    // A column of the table that the file lacks is null in every row.
                    case "nullCount" ->
                        out.writeNumber(nulls.getOrDefault(place.tail().getMatchingProperty(), rows));
                    default -> out.writeNumber(in.getText());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
