package dev.medallion.operator.notify;

import dev.medallion.api.resource.PipelineStatus.Notification;
import dev.medallion.api.resource.PipelineStatus.Notifications;
import dev.medallion.operator.resource.Meta;
import dev.medallion.operator.resource.Pipeline;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Delivers the notifications in a pipeline's status. It never waits for a receiver, so a dead one delays no run. */
public final class Notifier {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration GIVE_UP_AFTER = Duration.ofHours(24);
    private static final long MAX_PAUSE_SECONDS = 300;

    private final Map<String, Channel> channels;
    private final Map<String, Delivery> deliveries = new ConcurrentHashMap<>();
    private @Nullable HttpClient client;

    /** @param fault empty once the receiver has accepted it */
    private record Delivery(
            CompletableFuture<Optional<String>> fault, int tries, Instant started, boolean isReported) {}

    public Notifier(Map<String, Channel> channels) {
        this.channels = channels;
    }

    /** Starts the tries that are due, each channel's in order. Returns the ids that need no further one. */
    public Set<String> deliver(Pipeline pipeline, Instant now, Consumer<String> warnings) {
        // Kept long after, since a stale status may still list what was delivered.
        deliveries
                .values()
                .removeIf(delivery -> delivery.started.plus(Duration.ofHours(1)).isBefore(now));
        var settled = new HashSet<String>();
        var waiting = new HashSet<String>();
        for (Notification each : Optional.ofNullable(pipeline.status().notifications())
                .map(Notifications::pending)
                .orElse(List.of())) {
            if (!waiting.contains(each.channel())) {
                if (isSettled(pipeline.meta(), each, now, warnings)) {
                    settled.add(each.id());
                } else {
                    waiting.add(each.channel());
                }
            }
        }
        return settled;
    }

    private boolean isSettled(Meta pipeline, Notification notification, Instant now, Consumer<String> warnings) {
        Channel channel = channels.get(notification.channel());
        if (channel == null) {
            warnings.accept("There is no channel '" + notification.channel()
                    + "'; ask the administrator to add it to the chart's notify.channels");
            return true;
        }
        Delivery last = deliveries.get(notification.id());
        if (last != null) {
            if (!last.fault.isDone() || last.fault.join().isEmpty()) {
                return last.fault.isDone();
            }
            boolean givesUp = notification.time().plus(GIVE_UP_AFTER).isBefore(now);
            if (givesUp || !last.isReported) {
                warnings.accept("The channel " + notification.channel() + " "
                        + last.fault.join().orElseThrow()
                        + (givesUp ? ", so a message is dropped" : "; trying again for a day")
                        + ". Check its address in the chart");
                deliveries.put(notification.id(), new Delivery(last.fault, last.tries, last.started, true));
            }
            if (givesUp
                    || last.started
                            .plusSeconds(Math.min(MAX_PAUSE_SECONDS, 1L << Math.min(last.tries, 10)))
                            .isAfter(now)) {
                return givesUp;
            }
        }
        deliveries.put(
                notification.id(),
                new Delivery(
                        post(channel, channel.body(pipeline, notification)),
                        last == null ? 1 : last.tries + 1,
                        now,
                        last != null));
        return false;
    }

    private synchronized CompletableFuture<Optional<String>> post(Channel channel, String body) {
        if (client == null) {
            client = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(TIMEOUT)
                    .build();
        }
        HttpRequest request = HttpRequest.newBuilder(channel.url())
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        return client.sendAsync(request, HttpResponse.BodyHandlers.discarding())
                .orTimeout(2 * TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                .handle((response, thrown) -> thrown != null
                        ? Optional.of("does not answer")
                        : Optional.of("answers with the status " + response.statusCode())
                                .filter(any -> response.statusCode() / 100 != 2));
    }
}
