package dev.medallion.api.pipeline;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.medallion.api.table.Layer;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import org.jspecify.annotations.Nullable;

/** A catalog in which a Delta lake's tables are kept registered. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Register(
        @JsonPropertyDescription("hive or glue.") @Required Type type,

        @JsonPropertyDescription("hive: the metastore, as thrift://host:9083. glue: an endpoint other than Amazon's.")
        @Nullable
        String uri,

        @JsonPropertyDescription("Put before each layer to name its database, such as shop_ for shop_gold.")
        @Pattern("^[a-z][a-z0-9_]*$")
        @Nullable
        String databasePrefix,

        @JsonPropertyDescription("glue: the account whose catalog it is. Default: that of the credentials.") @Nullable
        String catalogId) {
    public enum Type {
        @JsonProperty("hive")
        HIVE,
        @JsonProperty("glue")
        GLUE
    }

    public String database(Layer layer) {
        return requireNonNullElse(databasePrefix, "") + layer;
    }
}
