package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.util.List;

/** A foreign key. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record References(
        @JsonPropertyDescription("The table that must hold the values, as <layer>.<name>.") @Required
        String table,

        @JsonPropertyDescription("This table's columns.") @Required
        List<String> columns,

        @JsonPropertyDescription("The other table's columns, in the same order. Default: the same names.")
        List<String> to) {
    public List<String> targets() {
        return to.isEmpty() ? columns : to;
    }
}
