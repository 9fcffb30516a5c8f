package dev.medallion.operator.simulation;

import dev.medallion.operator.Fixtures;
import dev.medallion.operator.cluster.StaleResourceException;
import dev.medallion.operator.notify.Notifier;
import dev.medallion.operator.pipeline.Capacity;
import dev.medallion.operator.pipeline.PipelineController;
import dev.medallion.operator.resource.Run;
import dev.medallion.operator.resource.Specs;
import dev.medallion.operator.run.PodJanitor;
import dev.medallion.operator.run.RunController;
import java.time.Clock;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;

/** The real controllers, behind caches that each lag the API server by their own amount. */
final class SimulatedOperator {
    private enum Cache {
        OWN_PIPELINE,
        RUNS_OF_PIPELINE,
        OWN_RUN,
        PIPELINE_OF_RUN,
        PODS
    }

    private final SimulatedApi api;
    private final Random random;
    private final PipelineController pipelines;
    private final RunController runs;
    private final int[] seen = new int[Cache.values().length];

    private int stuck = -1;

    SimulatedOperator(SimulatedApi api, Specs specs, Clock clock, Random random) {
        this.api = api;
        this.random = random;
        pipelines = new PipelineController(api, specs, new Capacity(0, Set::of), new Notifier(Map.of()), clock);
        runs = new RunController(api, specs, Fixtures.DEFAULTS, clock, (run, status) -> {});
        // Even a new informer may be served an old list.
        Arrays.setAll(seen, cache -> Math.max(0, api.history.size() - 1 - random.nextInt(3) * random.nextInt(15)));
    }

    void catchUp() {
        Arrays.fill(seen, api.history.size() - 1);
    }

    /** One informer stays stuck for a while, so that whole runs start and finish without it seeing them. */
    void catchUpButOne() {
        if (random.nextInt(8) == 0) {
            stuck = random.nextInt(2 * seen.length);
        }
        Arrays.setAll(seen, cache -> cache == stuck ? seen[cache] : api.history.size() - 1);
    }

    void catchUpSomewhat() {
        int cache = random.nextInt(seen.length);
        seen[cache] += random.nextInt(api.history.size() - seen[cache]);
    }

    void reconcilePipeline() {
        ignoringStale(() -> pipelines.reconcile(
                view(Cache.OWN_PIPELINE).pipeline(),
                List.copyOf(view(Cache.RUNS_OF_PIPELINE).runs().values()),
                name -> Optional.empty()));
    }

    void reconcileRuns() {
        for (Run run : view(Cache.OWN_RUN).runs().values()) {
            ignoringStale(() -> runs.reconcile(
                    run,
                    view(Cache.PIPELINE_OF_RUN).pipeline(),
                    List.copyOf(view(Cache.PODS).pods().values())));
        }
        view(Cache.PODS).pods().values().forEach(new PodJanitor(api)::releaseIfOrphaned);
    }

    private World view(Cache cache) {
        return api.history.get(seen[cache.ordinal()]);
    }

    private static void ignoringStale(Runnable reconciliation) {
        try {
            reconciliation.run();
        } catch (StaleResourceException e) {
            // The next reconcile retries.
        }
    }
}
