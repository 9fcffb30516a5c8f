package dev.medallion.benchmark;

import com.github.luben.zstd.ZstdOutputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Web events of a kilobyte each as compressed CSV, and what they add up to. Half of the sessions are one user's. A session's events
 * lie in different files, 2% of the events come twice, and 1% break a rule.
 */
record EventData(Path folder, long events) {
    private static final int COUNTRIES = 50;
    private static final int SESSION_LENGTH = 8;
    private static final long EVENTS_PER_FILE = 250_000;
    private static final long YEAR_START = 1_735_689_600L;
    private static final List<String> SETTINGS = IntStream.range(0, 20)
            .mapToObj(number -> "&experiment_%02d_checkout_page=variant_".formatted(number))
            .toList();

    /** @param weighted the sum of each event's cents times its position in its session */
    record Totals(int country, long events, long cents, long weighted) {}

    /** Returns the size of the text. */
    long write() {
        int files = (int) (events / EVENTS_PER_FILE);
        return write(
                        "users/all",
                        "user_id,country",
                        LongStream.range(0, users()).mapToObj(id -> id + "," + id % COUNTRIES))
                + IntStream.range(0, files)
                        .parallel()
                        .mapToLong(file -> write(
                                "events/%03d".formatted(file),
                                "event_id,user_id,session_id,happened_at,cents,url,user_agent,properties",
                                LongStream.concat(
                                                share(file),
                                                share((file + 1) % files).filter(id -> draw(id, 0, 50) == 0))
                                        .mapToObj(this::line)))
                        .sum();
    }

    List<Totals> totals() {
        long[][] sums = new long[COUNTRIES][3];
        for (long session = 0; session < sessions(); session++) {
            long[] country = sums[(int) (user(session) % COUNTRIES)];
            int position = 0;
            for (long id = session; id < events; id += sessions()) {
                if (cents(id) >= 0) {
                    country[0]++;
                    country[1] += cents(id);
                    country[2] += ++position * cents(id);
                }
            }
        }
        return IntStream.range(0, COUNTRIES)
                .mapToObj(country -> new Totals(country, sums[country][0], sums[country][1], sums[country][2]))
                .toList();
    }

    private long write(String name, String header, Stream<String> lines) {
        Path file = folder.resolve(name + ".csv.zst");
        long size = 0;
        try {
            Files.createDirectories(file.getParent());
            try (var out = new BufferedOutputStream(new ZstdOutputStream(Files.newOutputStream(file), 1), 1 << 17)) {
                for (String line : (Iterable<String>) Stream.concat(Stream.of(header), lines)::iterator) {
                    out.write(line.getBytes(StandardCharsets.US_ASCII));
                    out.write('\n');
                    size += line.length() + 1;
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return size;
    }

    private String line(long id) {
        long session = id % sessions();
        Instant time = Instant.ofEpochSecond(YEAR_START + draw(session, 1, 31_000_000) + id / sessions() * 60);
        var line = new StringBuilder(1100)
                .append(id + "," + user(session) + "," + session + "," + time + "," + cents(id))
                .append(",https://shop.example.com/products/" + draw(id, 2, 100_000))
                .append(",\"Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/")
                .append(100 + draw(session, 3, 30))
                .append(".0.0.0 Safari/537.36\",trace=")
                .append(Long.toHexString(draw(id, 4, Long.MAX_VALUE)));
        long variants = draw(session, 5, Long.MAX_VALUE);
        for (int i = 0; i < SETTINGS.size(); i++) {
            line.append(SETTINGS.get(i)).append((variants >> 3 * i & 7) == 0 ? "new" : "old");
        }
        return line.toString();
    }

    private static LongStream share(int file) {
        return LongStream.range(file * EVENTS_PER_FILE, (file + 1) * EVENTS_PER_FILE);
    }

    private long sessions() {
        return events / SESSION_LENGTH;
    }

    private long users() {
        return sessions() / 4;
    }

    private long user(long session) {
        return draw(session, 6, 2) == 0 ? 0 : draw(session, 7, users());
    }

    private static long cents(long id) {
        return draw(id, 8, 100) == 0 ? -1 : draw(id, 9, 10_000);
    }

    private static long draw(long id, int field, long bound) {
        return new SplittableRandom(id * 16 + field).nextLong(bound);
    }
}
