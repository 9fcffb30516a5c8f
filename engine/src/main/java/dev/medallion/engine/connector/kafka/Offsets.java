package dev.medallion.engine.connector.kafka;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.json.ApiJson;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * How far each topic was read. This is a Kafka source's stored position.
 *
 * @param topics by name; one that is no longer subscribed stays, so that subscribing to it again doubles nothing
 * @param schemas by id, the registry's schemas that messages have had, each with the Protobuf types that were used of it. Every later batch has their columns too
 */
record Offsets(
        SortedMap<String, Topic> topics,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) SortedMap<Integer, SortedSet<String>> schemas) {
    /**
     * @param id differs for a topic that was dropped and recreated
     * @param next the first unread offset of each partition
     */
    record Topic(String id, SortedMap<Integer, Long> next) {}

    static Offsets parse(@Nullable String position) {
        return position == null ? new Offsets(new TreeMap<>(), new TreeMap<>()) : ApiJson.read(position, Offsets.class);
    }

    Optional<Topic> topic(String name) {
        return Optional.ofNullable(topics.get(name));
    }

    Offsets after(List<Range> ranges) {
        var later = new TreeMap<String, Topic>();
        topics.forEach((name, topic) -> later.put(name, new Topic(topic.id(), new TreeMap<>(topic.next()))));
        for (Range range : ranges) {
            TopicPartition partition = range.partition().name();
            String id = range.partition().topicId();
            later.compute(
                            partition.topic(),
                            (name, known) ->
                                    known != null && known.id().equals(id) ? known : new Topic(id, new TreeMap<>()))
                    .next()
                    .put(partition.partition(), range.until());
        }
        return new Offsets(later, schemas);
    }
}
