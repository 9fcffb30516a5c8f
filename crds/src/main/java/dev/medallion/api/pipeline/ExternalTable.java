package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.table.TableName;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Someone else's table, which is read where it is. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ExternalTable(
        @JsonPropertyDescription("The table is external.<name> in SQL.") @Required @Pattern(TableName.PATTERN)
        String name,

        @JsonPropertyDescription("delta or iceberg.") @Required
        LakeSpec.Format format,

        @JsonPropertyDescription("The table's folder. ${name} is a parameter.") @Size(min = 1) @Nullable
        String path,

        @JsonPropertyDescription("iceberg: its name in the catalog that options describes, such as sales.orders.")
        @Size(min = 1)
        @Nullable
        String table,

        @JsonPropertyDescription("iceberg: the properties of that catalog, such as type and uri.")
        Map<String, String> options) {
    public static final String PREFIX = "external.";

    /** The name by which tables read it. */
    public String fullName() {
        return PREFIX + name;
    }
}
