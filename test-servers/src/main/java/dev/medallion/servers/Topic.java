package dev.medallion.servers;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.jspecify.annotations.Nullable;

/** A topic of a {@link KafkaBroker}, as its producers and its administrator use it. */
public record Topic(String servers, String name) {
    static Topic create(String servers, String name, int partitions) {
        var topic = new Topic(servers, name);
        topic.administer(admin -> admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1)))
                .all());
        topic.awaitPartitions(partitions);
        return topic;
    }

    /** Sends numbers from inside the broker's network: SERVERS TOPIC FIRST COUNT SECONDS. The first number 0 creates the topic. */
    public static void main(String[] arguments) {
        int first = Integer.parseInt(arguments[2]);
        (first == 0 ? create(arguments[0], arguments[1], 3) : new Topic(arguments[0], arguments[1]))
                .sendNumbered(first, Integer.parseInt(arguments[3]), Duration.ofSeconds(Long.parseLong(arguments[4])));
    }

    public Topic send(int partition, String... values) {
        produce(
                new Properties(),
                producer -> Stream.of(values).forEach(value -> send(producer, partition, null, bytes(value))));
        return this;
    }

    public Topic send(int partition, @Nullable String key, byte @Nullable [] value) {
        produce(new Properties(), producer -> send(producer, partition, key, value));
        return this;
    }

    /** Sends {@code {"id": n}} with the key n for so many numbers, spread over the given time. */
    public void sendNumbered(int first, int count, Duration over) {
        long start = System.nanoTime();
        produce(new Properties(), producer -> {
            for (int i = 0; i < count; i++) {
                if (i % 100 == 0) {
                    LockSupport.parkNanos(start + over.toNanos() / count * i - System.nanoTime());
                }
                send(producer, null, String.valueOf(first + i), bytes("{\"id\": " + (first + i) + "}"));
            }
        });
    }

    /** Sends a message in a transaction, which then commits or aborts. */
    public Topic sendInTransaction(String value, boolean commits) {
        var settings = new Properties();
        settings.setProperty("transactional.id", name);
        produce(settings, producer -> {
            producer.initTransactions();
            producer.beginTransaction();
            send(producer, 0, null, bytes(value));
            producer.flush();
            if (commits) {
                producer.commitTransaction();
            } else {
                producer.abortTransaction();
            }
        });
        return this;
    }

    /** All its messages as key=value, in order within each partition. */
    public List<String> messages() {
        try (var consumer =
                new KafkaConsumer<>(settings(new Properties()), new StringDeserializer(), new StringDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(name).stream()
                    .map(each -> new TopicPartition(name, each.partition()))
                    .toList();
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            var messages = new ArrayList<String>();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
                consumer.poll(Duration.ofMillis(200))
                        .forEach(message -> messages.add(message.key() + "=" + message.value()));
            }
            return messages;
        }
    }

    /** Does what retention does: deletes a partition's messages below an offset. */
    public void deleteBefore(int partition, long offset) {
        administer(admin -> admin.deleteRecords(
                        Map.of(new TopicPartition(name, partition), RecordsToDelete.beforeOffset(offset)))
                .all());
    }

    public Topic growTo(int partitions) {
        administer(admin -> admin.createPartitions(Map.of(name, NewPartitions.increaseTo(partitions)))
                .all());
        awaitPartitions(partitions);
        return this;
    }

    public Topic recreate() {
        administer(admin -> admin.deleteTopics(List.of(name)).all());
        return create(servers, name, 1);
    }

    // The controller answers before the broker has heard of the change.
    private void awaitPartitions(int count) {
        try (Admin admin = Admin.create(settings(new Properties()))) {
            for (int tries = 0; tries < 600; tries++) {
                if (admin.describeTopics(List.of(name))
                        .allTopicNames()
                        .toCompletionStage()
                        .handle((topics, unknown) -> topics != null
                                && topics.values().stream()
                                        .allMatch(topic -> topic.partitions().size() == count))
                        .toCompletableFuture()
                        .join()) {
                    return;
                }
                LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
            }
        }
        throw new IllegalStateException(name + " never had " + count + " partitions");
    }

    @SuppressWarnings(
            "FutureReturnValueIgnored") // Closing the producer waits, and a lost message fails the test's count.
    private void send(
            KafkaProducer<byte[], byte[]> producer,
            @Nullable Integer partition,
            @Nullable String key,
            byte @Nullable [] value) {
        producer.send(new ProducerRecord<>(name, partition, key == null ? null : bytes(key), value));
    }

    private void produce(Properties more, Consumer<KafkaProducer<byte[], byte[]>> work) {
        try (var producer = new KafkaProducer<>(settings(more), new ByteArraySerializer(), new ByteArraySerializer())) {
            work.accept(producer);
        }
    }

    private void administer(Function<Admin, KafkaFuture<Void>> request) {
        try (Admin admin = Admin.create(settings(new Properties()))) {
            request.apply(admin).toCompletionStage().toCompletableFuture().join();
        }
    }

    private Properties settings(Properties more) {
        more.setProperty("bootstrap.servers", servers);
        return more;
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
