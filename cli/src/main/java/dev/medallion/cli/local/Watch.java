package dev.medallion.cli.local;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/** Waits for an edit of a pipeline's files, or a change of the files that it reads. It polls, which works on every file system. */
final class Watch {
    private static final Duration PAUSE = Duration.ofMillis(150);
    private static final Duration SOURCES_PAUSE = Duration.ofSeconds(1);

    private final Supplier<String> definition;
    private final Supplier<String> sources;
    private final String knownDefinition;
    private final String knownSources;

    /** To be made before a run, so that a change during the run counts. */
    Watch(String knownDefinition, Supplier<String> definition, Supplier<String> sources) {
        this.definition = definition;
        this.sources = sources;
        this.knownDefinition = knownDefinition;
        knownSources = sources.get();
    }

    /** @param onBusySources called once if the source's files keep changing, and so hold the run back */
    void awaitChange(Runnable onBusySources) throws InterruptedException {
        awaitFirstChange();
        // A run would take a file that is still growing twice.
        String last = knownSources;
        int changes = 0;
        for (String listed = sources.get(); !listed.equals(last); listed = sources.get()) {
            if (++changes == 2) {
                onBusySources.run();
            }
            last = listed;
            Thread.sleep(SOURCES_PAUSE.toMillis());
        }
    }

    private void awaitFirstChange() throws InterruptedException {
        String lastDefinition = knownDefinition;
        Instant nextListing = Instant.now();
        while (true) {
            Instant start = Instant.now();
            String seen = definition.get();
            // An edit counts once it looks the same twice, since its file may be half written.
            if (!seen.equals(knownDefinition) && seen.equals(lastDefinition)) {
                return;
            }
            lastDefinition = seen;
            if (start.isAfter(nextListing)) {
                if (!sources.get().equals(knownSources)) {
                    return;
                }
                nextListing = Instant.now().plus(SOURCES_PAUSE);
            }
            // A large project is read less often, to leave most of a core free.
            Thread.sleep(Math.max(
                    PAUSE.toMillis(), 3 * Duration.between(start, Instant.now()).toMillis()));
        }
    }
}
