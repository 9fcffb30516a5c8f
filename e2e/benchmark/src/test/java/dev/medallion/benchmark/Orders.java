package dev.medallion.benchmark;

import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;

/** Clean CSV files of orders, the same on every run. */
final class Orders {
    static final String COLUMNS = "order_id,customer,city,product,quantity,price,ordered_at,paid";
    private static final String HEADER = COLUMNS + "\n";
    private static final List<String> CITIES =
            List.of("Berlin", "Köln", "Lisbon", "\"Portland, OR\"", "Osaka", "Nairobi");

    private Orders() {}

    static Path oneFile(Path folder, long bytes) throws IOException {
        write(Files.createDirectories(folder).resolve("orders.csv"), bytes, new Random(1));
        return folder;
    }

    static Path smallFiles(Path folder, int count) throws IOException {
        Files.createDirectories(folder);
        Random random = new Random(1);
        for (int i = 0; i < count; i++) {
            write(folder.resolve("orders-" + i + ".csv"), 2000, random);
        }
        return folder;
    }

    private static void write(Path file, long bytes, Random random) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(file)) {
            out.write(HEADER);
            long written = HEADER.length();
            for (long id = 1; written < bytes; id++) {
                String line =
                        id + ",customer " + random.nextInt(200_000) + "," + CITIES.get(random.nextInt(CITIES.size()))
                                + ",P-" + random.nextInt(5000) + "," + (1 + random.nextInt(20)) + ","
                                + BigDecimal.valueOf(random.nextInt(100_000), 2) + ","
                                + Instant.ofEpochSecond(1_735_689_600L + random.nextInt(31_536_000)) + ","
                                + random.nextBoolean() + "\n";
                out.write(line);
                written += line.length();
            }
        }
    }
}
