package dev.medallion.operator.reconciler;

import dev.medallion.operator.cluster.Cluster;
import dev.medallion.operator.cluster.PipelineResource;
import dev.medallion.operator.cluster.RunResource;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.pipeline.Capacity;
import dev.medallion.operator.pipeline.PipelineController;
import dev.medallion.operator.resource.Specs;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls the pipeline controller whenever a pipeline or one of its runs changes. */
final class PipelineReconciler implements Reconciler<PipelineResource> {
    private final Cluster cluster;
    private final PipelineController controller;
    private volatile @Nullable IndexerResourceCache<PipelineResource> cache;

    PipelineReconciler(Cluster cluster, Specs specs, int maxConcurrentRuns, Notifier notifier) {
        this.cluster = cluster;
        controller = new PipelineController(
                cluster, specs, new Capacity(maxConcurrentRuns, this::activeUids), notifier, Clock.systemUTC());
    }

    @Override
    public UpdateControl<PipelineResource> reconcile(PipelineResource pipeline, Context<PipelineResource> context) {
        return Requeue.after(() -> pipeline.readWhole(cluster)
                .flatMap(whole -> controller.reconcile(
                        whole,
                        context.getSecondaryResourcesAsStream(RunResource.class)
                                .map(RunResource::read)
                                .toList(),
                        name -> context.getPrimaryCache()
                                .get(new ResourceID(name, whole.meta().namespace()))
                                .flatMap(other ->
                                        MedallionOperator.ifReadable(other).findFirst()))));
    }

    @Override
    public List<EventSource<?, PipelineResource>> prepareEventSources(EventSourceContext<PipelineResource> context) {
        cache = context.getPrimaryCache();
        var runs = InformerEventSourceConfiguration.from(RunResource.class, PipelineResource.class)
                .withNamespacesInheritedFromController()
                .withInformerListLimit(MedallionOperator.LIST_PAGE_SIZE)
                .withSecondaryToPrimaryMapper(run ->
                        Set.of(new ResourceID(run.pipeline(), run.getMetadata().getNamespace())))
                .build();
        return List.of(new InformerEventSource<>(runs, context));
    }

    Stream<PipelineResource> pipelines() {
        IndexerResourceCache<PipelineResource> known = cache;
        return known == null ? Stream.empty() : known.list();
    }

    private Set<String> activeUids() {
        return pipelines()
                .filter(PipelineResource::usesCapacity)
                .map(pipeline -> pipeline.getMetadata().getUid())
                .collect(Collectors.toSet());
    }
}
