package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.unit.TimeSpan;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;

/** How long a table waits for rows that arrive out of order. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Watermark(
        @JsonPropertyDescription("The timestamp column that says when an event happened.") @Required @Size(min = 1)
        String column,

        @JsonPropertyDescription(
                "How far behind the newest event a row may be, such as 10m. A later one is quarantined as late.")
        @Required
        @Pattern(TimeSpan.PATTERN)
        TimeSpan delay) {}
