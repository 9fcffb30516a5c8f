package dev.medallion.engine.storage.lock;

import dev.medallion.engine.storage.cloud.ConditionalPut;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.EtagSource;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A lock for file systems that have none: a file that its holder keeps rewriting. A waiter takes it over after seeing
 * it unchanged for a whole term, so no two clocks are compared. Should a stalled holder wake up, the table format
 * refuses whichever commit comes second.
 */
final class Lease implements LakeLock {
    static final Duration TERM = Duration.ofSeconds(60);
    static final Duration POLL = Duration.ofMillis(500);
    private static final int RENEWALS_PER_TERM = 6;
    private static final Logger LOG = LoggerFactory.getLogger(Lease.class);

    private final FileSystem files;
    private final Path file;
    private final Duration term;
    private final String run;
    private final String holder;
    private @Nullable ScheduledExecutorService renewal;
    private @Nullable String lastSeen;
    private long lastChange;

    private record Content(String text, @Nullable String etag) {}

    Lease(FileSystem files, Path file, String run, Duration term) {
        this.run = run;
        this.holder = run + " " + UUID.randomUUID();
        this.files = files;
        this.file = file;
        this.term = term;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // renew() reports its own faults
    synchronized Optional<LakeLock> tryAcquire() throws IOException {
        Optional<Content> seen = read();
        if (seen.isPresent()) {
            String text = seen.get().text();
            if (!text.equals(lastSeen)) {
                lastSeen = text;
                lastChange = System.nanoTime();
            }
            if (!text.startsWith(run + " ") && System.nanoTime() - lastChange < term.toNanos()) {
                return Optional.empty();
            }
        }
        if (!take(seen.map(Content::etag), seen.isPresent())) {
            return Optional.empty();
        }
        long period = term.toMillis() / RENEWALS_PER_TERM;
        renewal = Executors.newSingleThreadScheduledExecutor();
        renewal.scheduleAtFixedRate(this::renew, period, period, TimeUnit.MILLISECONDS);
        return Optional.of(this);
    }

    // Of two waiters that saw the same lease, a conditional write lets only one take it.
    private boolean take(Optional<String> etag, boolean exists) throws IOException {
        if (etag.isPresent()) {
            return ConditionalPut.ifMatch(files, file, etag.get(), text());
        }
        if (exists) {
            files.delete(file, false);
        }
        try {
            ConditionalPut.ifAbsent(files, file, text());
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }

    private synchronized void renew() {
        try {
            Optional<Content> ours = ours();
            String etag = ours.map(Content::etag).orElse(null);
            if (etag != null) {
                ConditionalPut.ifMatch(files, file, etag, text());
            } else if (ours.isPresent()) {
                try (OutputStream out = files.create(file, true)) {
                    out.write(text());
                }
            }
        } catch (IOException e) {
            LOG.warn("Cannot renew the lease on the lake", e);
        }
    }

    @Override
    public synchronized void close() {
        if (renewal != null) {
            renewal.shutdown();
        }
        try {
            if (ours().isPresent()) {
                files.delete(file, false);
            }
        } catch (IOException e) {
            LOG.warn("Cannot give up the lease on the lake; it will expire", e);
        }
    }

    private Optional<Content> ours() throws IOException {
        return read().filter(content -> content.text().startsWith(holder));
    }

    private byte[] text() {
        return (holder + " " + System.nanoTime()).getBytes(StandardCharsets.UTF_8);
    }

    private Optional<Content> read() throws IOException {
        try {
            // The tag is read first. Should the text be newer, a write on that tag fails, as it must.
            String etag =
                    ConditionalPut.canReplace(files, file) && files.getFileStatus(file) instanceof EtagSource tagged
                            ? tagged.getEtag()
                            : null;
            try (InputStream in = files.open(file)) {
                return Optional.of(new Content(new String(in.readAllBytes(), StandardCharsets.UTF_8), etag));
            }
        } catch (FileNotFoundException e) {
            return Optional.empty();
        } catch (IOException e) {
            if (ConditionalPut.isChangedMeanwhile(e)) {
                return Optional.of(new Content("renewed " + System.nanoTime(), null));
            }
            throw e;
        }
    }
}
