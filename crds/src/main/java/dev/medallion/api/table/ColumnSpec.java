package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import org.jspecify.annotations.Nullable;

/** One column picked from the input. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ColumnSpec(
        @JsonPropertyDescription("The column's name in this table.") @Required
        String name,

        @JsonPropertyDescription("A Spark SQL type, such as bigint or decimal(10,2). Default: the input's type.")
        @Nullable
        String type,

        @JsonPropertyDescription("The input column, whatever its letter case and surrounding spaces. Default: name.")
        @Nullable
        String from,

        @JsonPropertyDescription("How the input spells its dates, times or numbers, such as dd.MM.yyyy.") @Nullable
        String format,

        @JsonPropertyDescription("What the column holds. Stored as the column's comment.") @Nullable
        String description) {}
