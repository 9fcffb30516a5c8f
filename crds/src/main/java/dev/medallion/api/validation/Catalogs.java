package dev.medallion.api.validation;

import dev.medallion.api.pipeline.ExternalTable;
import dev.medallion.api.pipeline.LakeSpec;
import dev.medallion.api.pipeline.Register;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Which Iceberg catalogs are safe where. The engine asks again once it knows the environment. */
public final class Catalogs {
    private static final Pattern OBJECT_STORE =
            Pattern.compile("(?is)(s3[an]?|gs|wasbs?|abfss?|oss|cosn?|obs|tos|swift):/.*");

    private Catalogs() {}

    /** Whether these properties stand for the catalog that keeps each table's state in its own folder. */
    public static boolean needsNoServer(Map<String, String> properties) {
        return properties.isEmpty()
                || "hadoop".equalsIgnoreCase(properties.get("type"))
                || properties.getOrDefault("catalog-impl", "").endsWith(".HadoopCatalog");
    }

    /** Why an Iceberg lake at this path must not use this catalog, if it must not. */
    public static Optional<String> hazard(String lakePath, Map<String, String> properties) {
        return needsNoServer(properties) && OBJECT_STORE.matcher(lakePath).matches()
                ? Optional.of(
                        "an object store cannot rename a file atomically, so without a catalog server a commit could be lost;"
                                + " set type: jdbc or type: rest with a uri, or use lake.format: delta")
                : Optional.empty();
    }

    static void check(ValidationErrors found, LakeSpec lake) {
        if (lake.holdsDelta()) {
            found.require(lake.catalog().isEmpty(), "only applies to iceberg; set lake.format, or remove it");
        } else {
            requireType(found, lake.catalog());
            hazard(lake.path(), lake.catalog()).ifPresent(hazard -> found.require(false, hazard));
        }
    }

    static void checkRegister(ValidationErrors found, LakeSpec lake) {
        Register register = lake.register();
        if (register == null) {
            return;
        }
        found.require(
                lake.holdsDelta(), "only applies to delta; an Iceberg table lives in its catalog, so set lake.catalog");
        if (register.type() == Register.Type.HIVE) {
            found.at("uri").require(register.uri() != null, "is required; give the metastore, as thrift://host:9083");
            found.at("catalogId").require(register.catalogId() == null, "only applies to glue; remove it");
        }
    }

    static void checkExternal(ValidationErrors spec, List<ExternalTable> tables) {
        spec.at("external")
                .requireDistinct(tables.stream().map(ExternalTable::name).toList());
        for (int i = 0; i < tables.size(); i++) {
            ExternalTable table = tables.get(i);
            ValidationErrors found = spec.at("external", i);
            if ((table.path() == null) == (table.table() == null)) {
                found.require(false, "give exactly one of path and table");
            } else if (table.path() != null) {
                found.at("options")
                        .require(
                                table.options().isEmpty(),
                                "only applies to a table in a catalog; remove it, or give table in place of path");
            } else if (table.format() == LakeSpec.Format.DELTA) {
                found.at("table").require(false, "a delta table is found by its folder; give path");
            } else {
                requireType(found.at("options"), table.options());
                found.at("options")
                        .require(
                                !needsNoServer(table.options()),
                                "needs the catalog's type and uri; for a table in no catalog, give path");
            }
        }
    }

    static void requireType(ValidationErrors found, Map<String, String> properties) {
        found.require(
                properties.isEmpty() || properties.containsKey("type") || properties.containsKey("catalog-impl"),
                "does not say which kind of catalog; add type: jdbc or type: rest");
    }
}
