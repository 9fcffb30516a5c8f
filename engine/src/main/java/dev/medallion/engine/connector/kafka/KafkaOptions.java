package dev.medallion.engine.connector.kafka;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.connector.file.format.DeclaredSchema;
import dev.medallion.engine.connector.file.json.JsonFormat;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** The options of a Kafka source: those of Spark's reader, those of JSON, and the client's after {@code kafka.}. */
record KafkaOptions(ReaderOptions given) {
    static final String CLIENT = "kafka.";
    static final String MARK_TOMBSTONES = "markTombstones";
    private static final String VALUE_FORMAT = "valueFormat";
    static final long LATEST = -1;
    static final long EARLIEST = -2;

    private static final long CONTINUOUS_BATCH = 1_000_000;
    private static final List<String> FOR_SPARK =
            List.of("minPartitions", "maxRecordsPerPartition", "includeHeaders", "groupIdPrefix");
    private static final List<String> OWN = List.of(
            "subscribe",
            "subscribePattern",
            "assign",
            "startingOffsets",
            "startingTimestamp",
            "maxOffsetsPerTrigger",
            "failOnDataLoss",
            MARK_TOMBSTONES,
            VALUE_FORMAT);

    KafkaOptions {
        given.refuseAllBut(Stream.of(OWN, FOR_SPARK, JsonFormat.LENIENCY_OPTIONS, DeclaredSchema.OPTIONS)
                .flatMap(List::stream)
                .toList());
    }

    /** The client's settings without their prefix. Messages of aborted transactions are not rows. */
    Map<String, String> client() {
        var settings = new TreeMap<>(Map.of("isolation.level", "read_committed"));
        given.asMap().forEach((name, value) -> {
            if (name.toLowerCase(Locale.ROOT).startsWith(CLIENT)) {
                settings.put(name.substring(CLIENT.length()), value);
            }
        });
        settings.put("allow.auto.create.topics", "false");
        return settings;
    }

    /** What Spark's reader needs besides the offsets. */
    Map<String, String> reader() {
        var options = new TreeMap<String, String>();
        client().forEach((name, value) -> options.put(CLIENT + name, value));
        given.asMap().forEach((name, value) -> {
            if (name.startsWith("kafkaConsumer.")
                    || name.startsWith("fetchOffset.")
                    || FOR_SPARK.stream().anyMatch(name::equalsIgnoreCase)) {
                options.put(name, value);
            }
        });
        return options;
    }

    String servers() {
        return client().getOrDefault("bootstrap.servers", "");
    }

    Optional<Pattern> topicPattern() {
        return given.parsed("subscribePattern", "a regular expression", Pattern::compile);
    }

    /** The topics that are named outright. */
    Set<String> topics() {
        return assigned()
                .map(Map::keySet)
                .orElseGet(() -> given.text("subscribe").stream()
                        .flatMap(names -> Arrays.stream(names.split(",")))
                        .map(String::strip)
                        .filter(name -> !name.isEmpty())
                        .collect(Collectors.toCollection(TreeSet::new)));
    }

    Optional<Map<String, List<Integer>>> assigned() {
        return given.parsed(
                "assign",
                "JSON such as {\"orders\":[0,1]}",
                text -> json(text, new TypeReference<Map<String, List<Integer>>>() {}));
    }

    Optional<Long> startingTimestamp() {
        return given.parsed("startingTimestamp", "milliseconds since 1970", KafkaOptions::notNegative);
    }

    /** An offset, {@link #EARLIEST} or {@link #LATEST}. */
    long startingOffset(TopicPartition partition) {
        return given.parsed(
                        "startingOffsets",
                        "earliest, latest or JSON such as {\"orders\":{\"0\":42}}",
                        text -> switch (text.strip().toLowerCase(Locale.ROOT)) {
                            case "earliest" -> EARLIEST;
                            case "latest" -> LATEST;
                            default ->
                                json(text, new TypeReference<Map<String, Map<Integer, Long>>>() {})
                                        .getOrDefault(partition.topic(), Map.of())
                                        .getOrDefault(partition.partition(), EARLIEST);
                        })
                .orElse(EARLIEST);
    }

    /** The most messages in one batch of a continuous run. */
    long batchLimit() {
        return Math.max(
                1,
                given.parsed("maxOffsetsPerTrigger", "a number of messages", KafkaOptions::notNegative)
                        .orElse(CONTINUOUS_BATCH));
    }

    boolean marksTombstones() {
        return given.isOn(MARK_TOMBSTONES);
    }

    /** Whether each value starts with the id of its schema in a registry. */
    boolean usesRegistry() {
        return given.parsed(VALUE_FORMAT, "json or registry", text -> switch (text) {
                    case "json" -> false;
                    case "registry" -> true;
                    default -> throw new IllegalArgumentException();
                })
                .orElse(false);
    }

    boolean failsOnDataLoss() {
        return given.flag("failOnDataLoss").orElse(true);
    }

    private static long notNegative(String text) {
        long number = Long.parseLong(text.strip());
        if (number < 0) {
            throw new IllegalArgumentException();
        }
        return number;
    }

    private static <T> T json(String text, TypeReference<T> type) {
        try {
            return Optional.ofNullable(ApiJson.MAPPER.readValue(text, type)).orElseThrow(IllegalArgumentException::new);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(e);
        }
    }
}
