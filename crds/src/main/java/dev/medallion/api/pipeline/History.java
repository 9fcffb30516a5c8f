package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.unit.TimeSpan;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How many finished runs are kept. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record History(
        @JsonPropertyDescription("Succeeded runs kept.") @Default("3") @Min(0)
        int succeeded,

        @JsonPropertyDescription("Failed and cancelled runs kept.") @Default("3") @Min(0)
        int failed,

        @JsonPropertyDescription("How long the lake keeps its record of each run. Default: 90d.")
        @Pattern(TimeSpan.PATTERN)
        @Nullable
        TimeSpan retain) {
    public Duration retention() {
        return retain == null ? Duration.ofDays(90) : retain.duration();
    }
}
