package dev.medallion.engine.connector.kafka;

import static java.util.Objects.requireNonNullElse;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.Frames;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Reads values in a registry's wire format: a zero, the id of the writer's schema in four bytes, then Avro or Protobuf. */
record RegistryMessages(SchemaRegistry registry, KafkaOptions options, Consumer<String> warnings) {
    private static final String ID = Columns.INTERNAL + "schema";
    private static final String RECORD = Columns.INTERNAL + "record";
    private static final int HEADER_BYTES = 5;

    static Column isFramed(Column bytes) {
        return functions
                .length(bytes)
                .geq(HEADER_BYTES)
                .and(functions.substring(bytes, 1, 1).equalTo(lit(new byte[1])));
    }

    /**
     * The fields of all the schemas, then the envelope's columns, then {@link Columns#MALFORMED}.
     *
     * @param messages the value as bytes, then the envelope's columns. They are read once for each schema
     * @param known the schemas of earlier batches; this one's are added
     */
    Dataset<Row> parse(Dataset<Row> messages, Map<Integer, SortedSet<String>> known, List<String> topics) {
        Column value = col(Messages.VALUE);
        Dataset<Row> tagged = messages.withColumn(
                ID,
                functions.when(
                        isFramed(value),
                        functions
                                .conv(functions.hex(functions.substring(value, 2, 4)), 16, 10)
                                .try_cast("int")));
        var firstMessages = new TreeMap<Integer, String>();
        tagged.filter(col(ID).isNotNull())
                .groupBy(ID)
                .agg(functions.min(Columns.SOURCE_FILE))
                .collectAsList()
                .forEach(row -> firstMessages.put(row.getInt(0), row.getString(1)));
        var ids = new TreeSet<>(known.keySet());
        ids.addAll(firstMessages.keySet());
        // Readers need the columns before the first message too.
        if (ids.isEmpty()) {
            topics.forEach(
                    topic -> registry.version(topic + "-value", "latest").ifPresent(latest -> ids.add(latest.id())));
        }

        var parts = new ArrayList<Dataset<Row>>();
        var readable = new ArrayList<Integer>();
        for (int id : ids) {
            Optional<SchemaRegistry.Registered> schema = registry.byId(id);
            if (schema.isPresent()) {
                var types = new TreeSet<>(known.getOrDefault(id, new TreeSet<>()));
                parts.addAll(decoded(tagged.filter(col(ID).equalTo(id)), schema.get(), id, types));
                known.put(id, types);
                readable.add(id);
            } else if (firstMessages.containsKey(id)) {
                reportUnknown(id, firstMessages.get(id));
            }
        }

        parts.add(undecoded(tagged.filter(col(ID).isNull().or(not(col(ID).isInCollection(readable))))));
        Dataset<Row> all = parts.stream().reduce(Frames::union).orElseThrow();
        List<String> envelope = List.of(parts.get(parts.size() - 1).columns());
        return all.select(Columns.columns(
                Stream.concat(Stream.of(all.columns()).filter(name -> !envelope.contains(name)), envelope.stream())
                        .toList()));
    }

    // With a wrong address every message would go to the quarantine.
    private void reportUnknown(int id, String message) {
        String problem = registry + " has no schema " + id + ", which " + message + " names";
        if (options.failsOnDataLoss()) {
            throw TableFailure.input(
                    problem
                            + "; correct the address, or take such messages for malformed with source.options.failOnDataLoss: \"false\"");
        }
        warnings.accept(problem + "; it counts as malformed, since failOnDataLoss is false");
    }

    /** @param types those of a Protobuf file that earlier batches had, by their prefixes; this one's are added */
    private List<Dataset<Row>> decoded(
            Dataset<Row> messages, SchemaRegistry.Registered schema, int id, Set<String> types) {
        String kind = requireNonNullElse(schema.schemaType(), "AVRO");
        if (kind.equals("AVRO")) {
            return List.of(decoded(messages, new AvroDecoder(registry, schema)));
        }
        if (!kind.equals("PROTOBUF")) {
            throw TableFailure.input("schema " + id + " of " + registry + " is " + kind
                    + ", and only Avro and Protobuf are read; remove valueFormat to get the bytes");
        }
        UDF1<byte[], byte[]> typePrefix = ProtobufDecoder::typePrefix;
        Column prefix =
                functions.hex(functions.udf(typePrefix, DataTypes.BinaryType).apply(payload()));
        types.addAll(messages.select(prefix).distinct().as(Encoders.STRING()).collectAsList());
        if (types.isEmpty()) {
            types.add("00");
        }
        return types.stream()
                .map(type -> {
                    Dataset<Row> ofType = messages.filter(prefix.equalTo(type));
                    return ProtobufDecoder.of(registry, schema, HexFormat.of().parseHex(type))
                            .map(decoder -> decoded(ofType, decoder))
                            .orElseGet(() -> undecoded(ofType));
                })
                .toList();
    }

    // Never null, since Spark may call a function before the filter that keeps such rows from it.
    private static Column payload() {
        return functions.coalesce(
                functions.substring(col(Messages.VALUE), HEADER_BYTES + 1, Integer.MAX_VALUE), lit(new byte[0]));
    }

    private static Dataset<Row> decoded(Dataset<Row> messages, PayloadDecoder decoder) {
        Dataset<Row> rows = messages.withColumn(RECORD, decoder.record(payload()));
        Dataset<Row> flat = rows.select(
                        col(RECORD + ".*"),
                        functions
                                .struct(envelope(messages, col(RECORD).isNull()))
                                .as(ID))
                .select(col("*"), col(ID + ".*"))
                .drop(ID);
        Columns.requireDistinct(flat);
        return flat;
    }

    private static Dataset<Row> undecoded(Dataset<Row> messages) {
        return messages.select(envelope(messages, col(Messages.VALUE).isNotNull()));
    }

    private static Column[] envelope(Dataset<Row> messages, Column isMalformed) {
        return Stream.concat(
                        Stream.of(messages.columns())
                                .filter(name -> !name.equals(Messages.VALUE) && !name.equals(ID))
                                .map(Columns::column),
                        Stream.of(functions
                                .when(isMalformed, Messages.asBase64(Messages.VALUE))
                                .as(Columns.MALFORMED)))
                .toArray(Column[]::new);
    }
}
