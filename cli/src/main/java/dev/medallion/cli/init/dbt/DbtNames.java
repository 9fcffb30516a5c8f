package dev.medallion.cli.init.dbt;

import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Gives each node its table. Seeds and sources are bronze, marts and models that nothing reads gold, and the rest silver. */
final class DbtNames {
    private final DbtManifest manifest;
    private final Set<String> read;
    private final Map<String, TableName> tables = new HashMap<>();
    private final Set<TableName> taken = new HashSet<>();

    DbtNames(DbtManifest manifest) {
        this.manifest = manifest;
        read = manifest.of("model", "snapshot")
                .flatMap(node -> node.parents().stream())
                .collect(Collectors.toSet());
        // The project's own nodes choose first.
        manifest.of("model", "snapshot", "seed", "source")
                .sorted(Comparator.comparing(node -> !node.text("package_name").equals(manifest.project())))
                .forEach(this::of);
    }

    TableName of(DbtNode node) {
        TableName known = tables.get(node.id());
        if (known != null) {
            return known;
        }
        Layer layer = manifest.parents(node).stream()
                .map(parent -> of(parent).layer())
                .reduce(ownLayer(node), BinaryOperator.maxBy(Comparator.naturalOrder()));
        String version = node.text("version");
        String name = node.text("name") + (version.equals(node.text("latest_version")) ? "" : "_v" + version);
        boolean collides = taken.contains(new TableName(layer, plain(name)));
        TableName table = free(
                layer,
                collides
                        ? node.text(node.kind().equals("source") ? "source_name" : "package_name") + "_" + name
                        : name);
        tables.put(node.id(), table);
        return table;
    }

    /** A name that no other table has. */
    TableName free(Layer layer, String wanted) {
        var table = new TableName(layer, plain(wanted));
        for (int number = 2; !taken.add(table); number++) {
            table = new TableName(layer, plain(wanted) + "_" + number);
        }
        return table;
    }

    private static String plain(String name) {
        String plain = StringUtils.left(
                StringUtils.stripAccents(name).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]", "_"), 90);
        return plain.matches(TableName.PATTERN) ? plain : "t" + (plain.startsWith("_") ? "" : "_") + plain;
    }

    private Layer ownLayer(DbtNode node) {
        String path = "/" + node.text("path").replace('\\', '/').toLowerCase(Locale.ROOT);
        if (node.isInput()) {
            return Layer.BRONZE;
        }
        if (node.kind().equals("snapshot") || path.matches(".*/(staging|intermediate|base|bronze|silver)/.*")) {
            return Layer.SILVER;
        }
        return path.matches(".*/(marts?|gold)/.*") || !read.contains(node.id()) ? Layer.GOLD : Layer.SILVER;
    }
}
