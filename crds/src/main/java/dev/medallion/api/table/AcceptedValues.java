package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.generator.annotation.Required;
import java.util.List;

/** The values that a column may have. */
public record AcceptedValues(
        @JsonPropertyDescription("The column.") @Required String column,

        @JsonPropertyDescription("Texts, numbers or booleans, compared in the column's type.") @Required
        List<JsonNode> values) {}
