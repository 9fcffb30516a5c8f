package dev.medallion.engine.connector.kafka;

import com.google.common.base.Suppliers;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.Source;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.Connector;
import dev.medallion.engine.connector.ReadRequest;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.RowOptions;
import dev.medallion.engine.connector.ServerBatch;
import dev.medallion.engine.connector.SourceBatch;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Reads topics from the stored offsets up to the current ones. No consumer group is involved: the lake keeps the offsets. */
public record KafkaConnector(Source source) implements Connector {
    @Override
    public boolean affectsRows(String option) {
        return RowOptions.contains(option) || option.equalsIgnoreCase(KafkaOptions.MARK_TOMBSTONES);
    }

    @Override
    public SourceBatch read(ReadRequest request) {
        var options = new KafkaOptions(new ReaderOptions(request.parameters().fill(source.options())));
        Offsets read = Offsets.parse(request.position());
        var gaps = new LinkedHashSet<String>();
        List<Range> unread;
        try (var broker = new KafkaMetadataClient(options)) {
            unread =
                    Ranges.unread(broker.partitions(), read, partition -> start(partition, options, broker), gaps::add);
        }
        if (!gaps.isEmpty() && options.failsOnDataLoss()) {
            throw TableFailure.input(
                    gaps.iterator().next() + (gaps.size() == 1 ? "" : " (one of " + gaps.size() + " gaps)")
                            + "; to go on without them, run once with source.options.failOnDataLoss: \"false\"");
        }
        gaps.forEach(gap -> request.warnings().accept(gap + "; going on, since failOnDataLoss is false"));
        List<Range> batch = request.continuous() ? Ranges.limited(unread, options.batchLimit()) : unread;
        long count = batch.stream().mapToLong(Range::size).sum();
        Offsets after = read.after(batch);
        var schemas = new TreeMap<>(read.schemas());
        Supplier<Dataset<Row>> rows =
                Suppliers.memoize(() -> new Messages(request, options, source.schema()).rows(batch, schemas));
        return new ServerBatch(
                ServerBatch.counted(count, "offset"),
                rows,
                SourceBatch.Contents.NEW_ROWS,
                !ApiJson.write(after).equals(request.position()),
                () -> ApiJson.write(new Offsets(after.topics(), schemas)),
                batch.stream().mapToLong(Range::left).sum());
    }

    private static long start(Partition partition, KafkaOptions options, KafkaMetadataClient broker) {
        long offset = options.startingTimestamp()
                .map(time -> broker.offsetAt(partition, time))
                .orElseGet(() -> options.startingOffset(partition.name()));
        if (offset == KafkaOptions.LATEST) {
            return partition.end();
        }
        return offset == KafkaOptions.EARLIEST ? partition.earliest() : offset;
    }
}
