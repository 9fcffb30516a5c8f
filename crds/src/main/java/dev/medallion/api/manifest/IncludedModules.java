package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.medallion.api.json.ApiJson;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;

/** Adds to a spec the Python modules that files define. */
record IncludedModules(ObjectNode spec, Origins origins, FileErrors errors) {
    private static final String PACKAGE_MARK = "__init__.py";

    void add(Path file) {
        Origin origin = Origin.wholeFile(file);
        // Anything but a map is the validator's to report.
        if (child(spec, "python", origin) instanceof ObjectNode python
                && child(python, "modules", origin) instanceof ObjectNode modules) {
            String name = name(file.toAbsolutePath().normalize());
            if (modules.has(name)) {
                errors.add(
                        file,
                        "defines the module " + name + ", as "
                                + origins.of(modules, "." + name).file() + " does; rename or remove one");
            } else {
                ManifestText.read(file, errors)
                        .ifPresent(text ->
                                origins.set(modules, name, TextNode.valueOf(text.replaceAll("\r\n?", "\n")), origin));
            }
        }
    }

    private JsonNode child(ObjectNode parent, String name, Origin origin) {
        if (!parent.hasNonNull(name)) {
            origins.set(parent, name, ApiJson.MAPPER.createObjectNode(), origin);
        }
        return parent.get(name);
    }

    /** The file's stem, after the folders above it that are packages. */
    private static String name(Path file) {
        var parts = new ArrayDeque<String>();
        if (!file.endsWith(PACKAGE_MARK)) {
            parts.add(String.valueOf(file.getFileName()).replaceFirst("\\.\\w+$", ""));
        }
        for (Path folder = file.getParent();
                folder != null && Files.exists(folder.resolve(PACKAGE_MARK));
                folder = folder.getParent()) {
            parts.addFirst(String.valueOf(folder.getFileName()));
        }
        return String.join(".", parts);
    }
}
