package dev.medallion.engine.storage.delta;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.Layout;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.delta.DeltaConfigs;
import org.apache.spark.sql.delta.actions.Metadata;
import scala.jdk.javaapi.CollectionConverters;

/** A table's properties, and the metadata that carries them. */
final class DeltaProperties {
    static final String COLUMN_MAPPING = "delta.columnMapping.mode";
    private static final String DECLARED = "medallion.declared";

    private DeltaProperties() {}

    /** The table's properties with the layout's in place of those that an earlier layout declared. */
    static Map<String, String> of(DeltaSnapshotTable table, Layout layout) {
        var declared = new TreeMap<String, String>();
        if (layout.maintain() != null && layout.maintain().retain() != null) {
            declared.put(
                    "delta.deletedFileRetentionDuration",
                    "interval " + layout.maintain().retain().duration().toSeconds() + " seconds");
        }
        try {
            declared.putAll(
                    CollectionConverters.asJava(DeltaConfigs.validateConfigurations(scalaMap(layout.properties()))));
        } catch (IllegalArgumentException e) {
            throw TableFailure.definition(String.valueOf(e.getMessage()));
        }
        var properties = new TreeMap<>(table.properties());
        // Column mapping cannot simply be turned off again: the files depend on it.
        Arrays.stream(ApiJson.read(properties.getOrDefault(DECLARED, "[]"), String[].class))
                .filter(key -> !key.equals(COLUMN_MAPPING))
                .forEach(properties::remove);
        properties.putAll(declared);
        properties.put(DECLARED, ApiJson.write(declared.keySet()));
        return properties;
    }

    static Metadata with(Metadata metadata, Map<String, String> more) {
        var properties = new TreeMap<>(CollectionConverters.asJava(metadata.configuration()));
        properties.putAll(more);
        return replaced(metadata, properties);
    }

    static Metadata without(Metadata metadata, String key) {
        var properties = new TreeMap<>(CollectionConverters.asJava(metadata.configuration()));
        properties.remove(key);
        return replaced(metadata, properties);
    }

    private static Metadata replaced(Metadata metadata, Map<String, String> properties) {
        return metadata.copy(
                metadata.id(),
                metadata.name(),
                metadata.description(),
                metadata.format(),
                metadata.schemaString(),
                metadata.partitionColumns(),
                scalaMap(properties),
                metadata.createdTime());
    }

    static scala.collection.immutable.Map<String, String> scalaMap(Map<String, String> map) {
        return scala.collection.immutable.Map.from(CollectionConverters.asScala(map));
    }
}
