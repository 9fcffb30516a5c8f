package dev.medallion.engine.build;

import dev.medallion.engine.feed.Feed;
import dev.medallion.engine.feed.FeedRequest;
import dev.medallion.engine.kafka.KafkaSource;

/** The reader of each kind of server. */
final class Feeds {
    private Feeds() {}

    static Feed read(FeedRequest request) {
        return switch (request.source().format()) {
            case KAFKA -> KafkaSource.read(request);
            default -> throw new IllegalArgumentException(request.source().format() + " is not a kind of server");
        };
    }
}
