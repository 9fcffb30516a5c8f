package dev.medallion.engine.connector.kafka;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat;
import static org.apache.spark.sql.functions.format_string;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.connector.ReadRequest;
import dev.medallion.engine.connector.file.format.DeclaredSchema;
import dev.medallion.engine.connector.file.json.JsonFormat;
import dev.medallion.engine.connector.file.json.JsonMessages;
import dev.medallion.engine.spark.SessionSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Turns ranges of offsets into rows. */
record Messages(
        ReadRequest request, KafkaOptions options, @Nullable String schema) {
    static final String VALUE = "value";
    private static final StructType RECORD = StructType.fromDDL(
            "key BINARY, value BINARY, topic STRING, partition INT, offset BIGINT, timestamp TIMESTAMP, headers ARRAY<STRUCT<key: STRING, value: BINARY>>");

    /** @param schemas those of earlier batches; this one's are added */
    Dataset<Row> rows(List<Range> ranges, Map<Integer, SortedSet<String>> schemas) {
        boolean isParsed = schema != null || options.usesRegistry();
        Dataset<Row> records =
                records(ranges.stream().filter(range -> range.size() > 0).toList());
        var columns = new ArrayList<>(List.of(
                (isParsed ? valueOrKey() : asText(VALUE)).as(VALUE),
                asText("key").as("_kafka_key"),
                col("topic").as("_kafka_topic"),
                col("partition").as("_kafka_partition"),
                col("offset").as("_kafka_offset"),
                col("timestamp").as("_kafka_timestamp")));
        if (options.given().isOn("includeHeaders")) {
            columns.add(col("headers").as("_kafka_headers"));
        }
        if (options.marksTombstones()) {
            columns.add(col(VALUE).isNull().as(Columns.TOMBSTONE));
        }
        // Rows arrive in the order of this text, so the offset is padded. It also leads from a quarantined row to its
        // message.
        columns.add(format_string("kafka:%s/%d/%015d", col("topic"), col("partition"), col("offset"))
                .as(Columns.SOURCE_FILE));
        Dataset<Row> messages = records.select(columns.toArray(Column[]::new));
        if (options.usesRegistry()) {
            if (schema != null) {
                throw TableFailure.definition(
                        "source.schema: the registry has the schema; remove it, and use columns to pick or convert");
            }
            return new RegistryMessages(new SchemaRegistry(options), options, request.warnings())
                    .parse(
                            request.cache().checkpoint(messages),
                            schemas,
                            ranges.stream()
                                    .map(range -> range.partition().name().topic())
                                    .distinct()
                                    .toList());
        }
        if (schema == null) {
            return messages;
        }
        var declared = new DeclaredSchema(schema, options.given(), SessionSettings.zone(request.spark()));
        Columns.MESSAGE.stream()
                .filter(name -> options.marksTombstones() || !name.equals(Columns.TOMBSTONE))
                .filter(declared::declares)
                .findFirst()
                .ifPresent(name -> {
                    throw TableFailure.definition(
                            "source.schema has " + name + ", which each message gets from Kafka; remove it");
                });
        return JsonMessages.parse(messages, new JsonFormat(options.given(), declared));
    }

    /** A tombstone takes its fields from its key, if that is a record, so that a merge finds the row to delete. */
    private Column valueOrKey() {
        Column isRecord = options.usesRegistry()
                ? RegistryMessages.isFramed(col("key"))
                : col("key").cast("string").rlike("^\\s*\\{");
        return options.marksTombstones() ? coalesce(col(VALUE), functions.when(isRecord, col("key"))) : col(VALUE);
    }

    // Other readers refuse a whole Parquet file for one string that is not UTF-8.
    static Column asText(String bytes) {
        return coalesce(functions.try_validate_utf8(col(bytes).cast("string")), asBase64(bytes));
    }

    static Column asBase64(String bytes) {
        return concat(lit("base64:"), functions.regexp_replace(functions.base64(col(bytes)), "\\s", ""));
    }

    private Dataset<Row> records(List<Range> ranges) {
        if (ranges.isEmpty()) {
            return request.spark().createDataFrame(List.<Row>of(), RECORD);
        }
        Map<String, Map<Integer, Long>> from = byTopic(ranges, Range::from);
        return request.spark()
                .read()
                .format("kafka")
                .options(options.reader())
                .option("assign", ApiJson.write(com.google.common.collect.Maps.transformValues(from, Map::keySet)))
                .option("startingOffsets", ApiJson.write(from))
                .option("endingOffsets", ApiJson.write(byTopic(ranges, Range::until)))
                // A gap that opens while the batch is read fails it. The next attempt then names the gap.
                .option("failOnDataLoss", true)
                .load();
    }

    private static Map<String, Map<Integer, Long>> byTopic(List<Range> ranges, ToLongFunction<Range> offset) {
        return ranges.stream()
                .collect(Collectors.groupingBy(
                        range -> range.partition().name().topic(),
                        Collectors.toMap(range -> range.partition().name().partition(), offset::applyAsLong)));
    }
}
