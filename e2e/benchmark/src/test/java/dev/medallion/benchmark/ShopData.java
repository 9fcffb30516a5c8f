package dev.medallion.benchmark;

import java.io.BufferedWriter;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Orders as CSV, and what they add up to. Each value is a hash of the seed, the order and its version, so the right
 * result needs no Spark. Of the rows, 2% update an earlier one and 1% break a rule.
 */
record ShopData(Path folder, long rows, Shape shape) {
    static final String MORE = "more.csv";
    private static final long SEED = 2026;
    private static final long ROWS_PER_FILE = 625_000;
    private static final long YEAR_START = 1_735_689_600L;
    private static final String HEADER =
            "order_id,customer_id,email,product,category,quantity,price,status,city,updated_at\n";
    private static final List<String> CATEGORIES =
            List.of("Books", "Electronics", "Home", "Outdoor", "Clothing", "Groceries");
    private static final List<String> CITIES =
            List.of("Berlin", "Köln", "Lisbon", "\"Portland, OR\"", "Osaka", "Nairobi");
    private static final List<String> STATUSES = List.of("placed", "shipped", "delivered");

    /** What the silver table must add up to. */
    record Totals(long orders, long ids, long cents) {}

    ShopData(Path folder, long rows) {
        this(folder, rows, Shape.WIDE);
    }

    private long orders() {
        return rows * 50 / 51;
    }

    ShopData write() throws IOException {
        Files.createDirectories(folder);
        int files = (int) Math.max(1, rows / ROWS_PER_FILE);
        IntStream.range(0, files)
                .parallel()
                .forEach(file -> write(
                        "first-%03d.csv".formatted(file),
                        Stream.concat(
                                share(file, files).mapToObj(id -> line(id, 0)),
                                share((file + 1) % files, files)
                                        .filter(id -> has(id, 1))
                                        .mapToObj(id -> line(id, 1)))));
        return this;
    }

    /** One more file with 1% as many rows: half are new orders, and half update orders from all over the table. */
    void writeMore() {
        write(
                MORE,
                Stream.concat(
                        LongStream.range(0, orders()).filter(id -> has(id, 2)).mapToObj(id -> line(id, 2)),
                        LongStream.range(orders(), orders() + rows / 200).mapToObj(id -> line(id, 0))));
    }

    /** Blanks the files but keeps their sizes and times, so a run that read one again would get it wrong. */
    void spoil() throws IOException {
        for (File file : folder.toFile().listFiles()) {
            FileTime time = Files.getLastModifiedTime(file.toPath());
            try (var content = new RandomAccessFile(file, "rw")) {
                long length = content.length();
                content.setLength(0);
                content.setLength(length);
            }
            Files.setLastModifiedTime(file.toPath(), time);
        }
    }

    Totals totals(boolean withMore) {
        long[] sums = new long[3];
        LongStream.range(0, orders() + (withMore ? rows / 200 : 0)).forEach(id -> {
            for (int version = id >= orders() ? 0 : withMore ? 2 : 1; version >= 0; version--) {
                if (has(id, version) && fault(id, version) >= 5) {
                    sums[0]++;
                    sums[1] += id;
                    sums[2] += quantity(id, version) * cents(id, version);
                    return;
                }
            }
        });
        return new Totals(sums[0], sums[1], sums[2]);
    }

    private LongStream share(int file, int files) {
        return LongStream.range(orders() * file / files, orders() * (file + 1) / files);
    }

    private void write(String name, Stream<String> lines) {
        try (BufferedWriter out = Files.newBufferedWriter(folder.resolve(name))) {
            out.write(shape == Shape.WIDE ? HEADER : "order_id,customer_id,quantity,price,status,updated_at\n");
            for (String line : (Iterable<String>) lines::iterator) {
                out.write(line);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String line(long id, int version) {
        long fault = fault(id, version);
        long customer = draw(id, 0, 3, 2_000_000);
        long product = draw(id, 0, 4, 5000);
        String keys = id + "," + (fault == 0 ? "" : customer);
        String sale = (fault == 2 ? 0 : quantity(id, version)) + ","
                + BigDecimal.valueOf(fault == 3 ? -1 : cents(id, version), 2) + ","
                + (fault == 4 ? "lost" : STATUSES.get(version));
        Instant time = Instant.ofEpochSecond(YEAR_START + draw(id, 0, 5, 31_000_000) + version * 86_400L);
        return shape == Shape.NARROW
                ? keys + "," + sale + "," + (fault == 1 ? "" : time) + "\n"
                : keys + ",customer" + customer + (fault == 1 ? "" : "@example.com") + ",P-" + product + ","
                        + CATEGORIES.get((int) (product % CATEGORIES.size())) + "," + sale + ","
                        + CITIES.get((int) (customer % CITIES.size())) + "," + time + "\n";
    }

    private static boolean has(long id, int version) {
        return version == 0 || draw(id, version, 6, version == 1 ? 50 : 196) == 0;
    }

    private static long fault(long id, int version) {
        return draw(id, version, 0, 500);
    }

    private static long quantity(long id, int version) {
        return 1 + draw(id, version, 1, 20);
    }

    private static long cents(long id, int version) {
        return 1 + draw(id, version, 2, 100_000);
    }

    private static long draw(long id, int version, int field, long bound) {
        return new SplittableRandom(SEED + id * 32 + version * 8L + field).nextLong(bound);
    }
}
