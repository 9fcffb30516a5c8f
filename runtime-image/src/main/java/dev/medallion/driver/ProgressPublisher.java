package dev.medallion.driver;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.DriverContract;
import dev.medallion.api.run.DriverContract.Variable;
import dev.medallion.api.run.DriverProgress;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.run.RunListener;
import dev.medallion.engine.run.StreamingProgress;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the latest progress in an annotation of the driver's own pod. */
final class ProgressPublisher implements RunListener {
    private static final Logger LOG = LoggerFactory.getLogger(ProgressPublisher.class);
    private static final Path TOKEN = Path.of("/var/run/secrets/kubernetes.io/serviceaccount/token");

    private static final Duration CONTINUOUS_PAUSE = Duration.ofSeconds(10);

    private final PodEnvironment pod;
    private final ExecutorRefusals refusals;
    private final @Nullable KubernetesClient client =
            Files.exists(TOKEN) ? new KubernetesClientBuilder().build() : null;
    private volatile List<TableStatus> tables = List.of();
    private volatile List<String> advice = List.of();
    private volatile @Nullable StreamingProgress streamingProgress;
    private DriverProgress published = DriverProgress.NONE;
    private Instant publishedAt = Instant.MIN;

    ProgressPublisher(PodEnvironment pod) {
        this.pod = pod;
        refusals = new ExecutorRefusals(pod);
    }

    ExecutorRefusals refusals() {
        return refusals;
    }

    @Override
    public void progress(List<TableStatus> latest) {
        Set<TableStatus> known = new HashSet<>(tables);
        latest.stream()
                .filter(table -> !known.contains(table) && table.state() != TableStatus.State.PENDING)
                .forEach(table -> LOG.info("{}", ApiJson.write(table)));
        tables = List.copyOf(latest);
    }

    @Override
    public void warn(String message) {
        LOG.warn("{}", message);
    }

    @Override
    public void streamingProgress(StreamingProgress latest) {
        streamingProgress = latest;
    }

    void advice(List<String> lines) {
        lines.forEach(line -> LOG.info("Advice: {}", line));
        advice = lines;
    }

    /** A continuous run has news after every batch, for ever, so it tells them less often. */
    synchronized void publishIfDue() {
        if (streamingProgress == null || publishedAt.plus(CONTINUOUS_PAUSE).isBefore(Instant.now())) {
            publish();
        }
    }

    List<TableStatus> tables() {
        return tables;
    }

    /** Says whether the pod now shows the latest progress. A run does not fail for want of that. */
    synchronized boolean publish() {
        Optional<StreamingProgress> beat = Optional.ofNullable(streamingProgress);
        DriverProgress latest = new DriverProgress(
                tables,
                ExecutorEvents.TRACKER.awaitingSince(),
                refusals.current().orElse(null),
                ExecutorEvents.OUT_OF_MEMORY.count(Instant.now()),
                ExecutorEvents.OUT_OF_DISK.count(Instant.now()),
                advice,
                beat.map(StreamingProgress::lastBatch).orElse(null),
                beat.map(known -> known.lag(Instant.now())).orElse(null));
        if (client != null && !latest.equals(published)) {
            var annotations = Map.of(DriverContract.PROGRESS_ANNOTATION, latest.annotation());
            try {
                client.pods()
                        .inNamespace(pod.get(Variable.NAMESPACE))
                        .withName(pod.get(Variable.POD_NAME))
                        .patch(
                                PatchContext.of(PatchType.JSON_MERGE),
                                ApiJson.write(Map.of("metadata", Map.of("annotations", annotations))));
                published = latest;
                publishedAt = Instant.now();
            } catch (KubernetesClientException e) {
                LOG.warn("Cannot publish progress: {}", e.getMessage());
            }
        }
        return latest.equals(published);
    }
}
