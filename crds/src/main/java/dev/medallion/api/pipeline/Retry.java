package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.unit.Memory;
import dev.medallion.api.unit.TimeSpan;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import org.jspecify.annotations.Nullable;

/** How failed attempts are retried. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Retry(
        @JsonPropertyDescription("Retries after the first attempt. A continuous run is restarted without limit.")
        @Default("3")
        @Min(0)
        int limit,

        @JsonPropertyDescription("The wait before the first retry. It doubles with each one.")
        @Default("10s")
        @Pattern(TimeSpan.PATTERN)
        TimeSpan backoff,

        @JsonPropertyDescription("The longest wait before a retry.") @Default("10m") @Pattern(TimeSpan.PATTERN)
        TimeSpan maxBackoff,

        @JsonPropertyDescription("After running out of memory, retry with more, up to this size.")
        @Pattern(Memory.PATTERN)
        @Nullable
        Memory maxMemory) {}
