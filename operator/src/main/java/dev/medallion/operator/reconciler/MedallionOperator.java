package dev.medallion.operator.reconciler;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.operator.cluster.ApiServer;
import dev.medallion.operator.cluster.Cluster;
import dev.medallion.operator.cluster.PipelineResource;
import dev.medallion.operator.cluster.RunResource;
import dev.medallion.operator.monitoring.Metrics;
import dev.medallion.operator.notify.Channel;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.pod.PodDefaults;
import dev.medallion.operator.resource.OperatorAccount;
import dev.medallion.operator.resource.Pipeline;
import dev.medallion.operator.resource.PipelineDefaults;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.run.PodJanitor;
import dev.medallion.operator.run.RunController;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.ControllerConfigurationOverrider;
import io.javaoperatorsdk.operator.api.config.LeaderElectionConfigurationBuilder;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops the reconcilers. */
@Singleton
final class MedallionOperator {
    /** Each page of a list is read whole, and a resource may have 1.5 MB, so this sets the peak memory. */
    static final long LIST_PAGE_SIZE = 25;

    /** The longest that a namespace which cannot be listed holds up the start. The controllers allow for stale caches. */
    private static final Duration CACHE_SYNC_TIMEOUT = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(MedallionOperator.class);
    private static final int THREADS = 8;
    private static final long GAUGE_SECONDS = 15;

    private final Settings settings;
    private final Operator operator;
    private final PipelineDefaults pipelineDefaults;
    private final NamespaceWatches watches;
    private final Metrics metrics;
    private final PipelineReconciler pipelines;
    private final Optional<SelectedNamespaces> selected;
    private final ScheduledExecutorService timers = Executors.newScheduledThreadPool(2);

    MedallionOperator(KubernetesClient client, Settings settings, MeterRegistry registry) {
        this.settings = settings;
        metrics = new Metrics(registry);
        // Otherwise the client reads each watch event as a generic resource first, and converts that by recursion.
        client.getKubernetesSerialization().registerKubernetesResource(PipelineResource.class);
        client.getKubernetesSerialization().registerKubernetesResource(RunResource.class);
        operator = new Operator(overrides -> {
            overrides
                    .withKubernetesClient(client)
                    .withCloseClientOnStop(false)
                    .withStopOnInformerErrorDuringStartup(false)
                    .withCacheSyncTimeout(CACHE_SYNC_TIMEOUT)
                    .withConcurrentReconciliationThreads(THREADS);
            settings.lease()
                    .ifPresent(lease -> overrides.withLeaderElectionConfiguration(
                            LeaderElectionConfigurationBuilder.aLeaderElectionConfiguration(lease)
                                    .withLeaseNamespace(client.getNamespace())
                                    .build()));
        });
        selected = settings.namespaceSelection()
                .map(selection -> new SelectedNamespaces(
                        client,
                        decode(selection, NamespaceSelection.class),
                        settings.namespaces().orElse(Set.of())));
        Cluster cluster = new ApiServer(client);
        pipelineDefaults = new PipelineDefaults(decode(settings.pipelineDefaults(), JsonNode.class));
        Specs specs =
                new Specs(pipelineDefaults, new OperatorAccount(client.getNamespace(), settings.operatorAccount()));
        PodDefaults defaults = new PodDefaults(
                settings.runtimeImage(),
                settings.pythonImage(),
                settings.serviceAccount(),
                settings.imagePullSecrets().orElse(List.of()),
                settings.fsGroup().orElse(null),
                settings.disruptionBudget());
        pipelines =
                new PipelineReconciler(cluster, specs, settings.maxConcurrentRuns(), new Notifier(channels(settings)));
        watches = new NamespaceWatches(List.of(
                operator.register(pipelines, this::configure),
                operator.register(
                        new RunReconciler(
                                cluster,
                                new RunController(cluster, specs, defaults, Clock.systemUTC(), metrics::runChanged)),
                        this::configure),
                operator.register(
                        new DriverReconciler(new PodJanitor(cluster)),
                        overrides -> configure(overrides
                                .withLabelSelector(DriverReconciler.SELECTOR)
                                .withTriggerReconcilerOnAllEvents(true)))));
    }

    // Each address has a variable of its own, which the kubelet fills from a Secret.
    private static Map<String, Channel> channels(Settings settings) {
        var channels = new HashMap<String, Channel>();
        for (String entry : settings.channels().orElse(List.of())) {
            String[] nameAndType = entry.split(":", 2);
            String url = System.getenv()
                    .getOrDefault("NOTIFY_URL_" + nameAndType[0].replace('-', '_'), "")
                    .strip();
            try {
                channels.put(
                        nameAndType[0],
                        new Channel(
                                Channel.Type.valueOf(nameAndType[1].toUpperCase(Locale.ROOT)),
                                HttpRequest.newBuilder(URI.create(url)).build().uri()));
            } catch (IllegalArgumentException e) {
                LOG.error(
                        "The channel {} has no http or https address; correct it, or its Secret, and restart the operator",
                        nameAndType[0]);
            }
        }
        return channels;
    }

    private static <T> T decode(String base64, Class<T> type) {
        return ApiJson.read(new String(Base64.getDecoder().decode(base64), StandardCharsets.UTF_8), type);
    }

    void start(@Observes StartupEvent event) {
        // Failing the rollout leaves the old operator serving, where going on would stall every tenant's pipelines.
        Optional<String> problem = pipelineDefaults.problem();
        if (problem.isPresent()) {
            LOG.error(problem.get());
            Quarkus.asyncExit(1);
            return;
        }
        operator.start();
        every(GAUGE_SECONDS, "refresh the pipelines' gauges", this::refreshGauges);
        selected.ifPresent(namespaces ->
                every(1, "change the namespaces served", () -> namespaces.sync(watches::changeTo, Instant.now())));
        LOG.info(
                "Serving {}",
                settings.namespaces()
                        .map(names -> String.join(", ", names))
                        .orElse(selected.isPresent() ? "the namespaces that the selector matches" : "every namespace"));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Failures are logged here.
    private void every(long seconds, String what, Runnable task) {
        timers.scheduleWithFixedDelay(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException e) {
                        LOG.warn("Cannot {}", what, e);
                    }
                },
                0,
                seconds,
                TimeUnit.SECONDS);
    }

    void stop(@Observes ShutdownEvent event) {
        timers.shutdownNow();
        selected.ifPresent(SelectedNamespaces::close);
        operator.stop();
    }

    boolean isWatching() {
        return operator.getRuntimeInfo().isStarted() && watches.anyIsWatched();
    }

    // Every change counts, also of status and metadata, and a failed reconcile is retried without limit.
    private <R extends HasMetadata> void configure(ControllerConfigurationOverrider<R> overrides) {
        overrides
                .withGenerationAware(false)
                .withInformerListLimit(LIST_PAGE_SIZE)
                .withReconciliationMaxInterval(Requeue.MAX_DELAY.multipliedBy(5))
                .withRetry(new GenericRetry()
                        .withoutMaxAttempts()
                        .setInitialInterval(500)
                        .setMaxInterval(15_000));
        settings.namespaces()
                .or(() -> selected.map(any -> NamespaceWatches.orNone(Set.of())))
                .ifPresent(overrides::settingNamespaces);
    }

    private void refreshGauges() {
        watches.report(metrics);
        metrics.refresh(
                pipelines.pipelines().flatMap(MedallionOperator::ifReadable).toList());
    }

    // Its reconciler reports a pipeline whose status cannot be read.
    static Stream<Pipeline> ifReadable(PipelineResource resource) {
        try {
            return Stream.of(resource.read());
        } catch (IllegalArgumentException | UncheckedIOException e) {
            return Stream.empty();
        }
    }
}
