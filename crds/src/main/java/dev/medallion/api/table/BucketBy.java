package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Spreads a table's rows over a fixed number of buckets by a hash of some columns. */
public record BucketBy(
        @JsonPropertyDescription("The columns on which the table is joined.") @Required @Size(min = 1, max = 4)
        List<String> columns,

        @JsonPropertyDescription("How many buckets there are.") @Required @Min(2) @Max(100_000)
        int count) {
    /** As Iceberg's partition transforms. Each takes one column, so the prime factors of the count are dealt out among them. */
    public List<String> transforms() {
        int[] counts = new int[columns.size()];
        Arrays.fill(counts, 1);
        int next = 0;
        int left = count;
        for (int factor = 2; left > 1; factor++) {
            for (; left % factor == 0; left /= factor) {
                counts[next++ % counts.length] *= factor;
            }
        }
        return IntStream.range(0, counts.length)
                .mapToObj(i -> "bucket(" + counts[i] + ", " + columns.get(i) + ")")
                .toList();
    }
}
