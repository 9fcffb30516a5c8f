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

    void awaitChange() throws InterruptedException {
        String lastDefinition = knownDefinition;
        String lastSources = knownSources;
        Instant nextListing = Instant.now();
        // Only what looks the same twice counts, since a file may be half written.
        while (true) {
            Instant start = Instant.now();
            String seen = definition.get();
            if (!seen.equals(knownDefinition) && seen.equals(lastDefinition)) {
                awaitSteadySources();
                return;
            }
            lastDefinition = seen;
            if (start.isAfter(nextListing)) {
                String listed = sources.get();
                if (!listed.equals(knownSources) && listed.equals(lastSources)) {
                    return;
                }
                lastSources = listed;
                nextListing = Instant.now().plus(SOURCES_PAUSE);
            }
            // A large project is read less often, to leave most of a core free.
            Thread.sleep(Math.max(
                    PAUSE.toMillis(), 3 * Duration.between(start, Instant.now()).toMillis()));
        }
    }

    /** The run after an edit takes new files too, and would take one that is still growing twice. */
    private void awaitSteadySources() throws InterruptedException {
        String last = knownSources;
        for (String listed = sources.get(); !listed.equals(last); listed = sources.get()) {
            last = listed;
            Thread.sleep(SOURCES_PAUSE.toMillis());
        }
    }
}
