package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the files that {@code include} names, and the table of each. */
record IncludedFiles(Path folder, Set<Path> others, Origins origins, FileErrors errors) {
    private static final List<String> EXTENSIONS = List.of("sql", "py", "yaml", "yml");

    /** In order of name, so that moving a file within its layer changes nothing. A .py file of no layer is a module. */
    SortedMap<TableName, SortedSet<Path>> byTable(JsonNode globs, Consumer<Path> modules) {
        var files = new TreeSet<Path>();
        for (int i = 0; i < globs.size(); i++) {
            files.addAll(matches(globs.get(i), origins.of(globs, "[" + i + "]")));
        }
        var tables = new TreeMap<TableName, SortedSet<Path>>(
                Comparator.comparing(TableName::layer).thenComparing(TableName::name));
        for (Path file : files) {
            table(file, modules).ifPresent(table -> {
                tables.computeIfAbsent(table, any -> new TreeSet<>()).add(file);
                // Without its other half a table would be built wrong, with no rule or write mode.
                EXTENSIONS.stream()
                        .map(extension -> file.resolveSibling(table.name() + "." + extension))
                        .filter(half -> Files.exists(half) && !files.contains(half) && !isOther(half))
                        .forEach(half -> errors.add(
                                half, "belongs to " + table + ", but no entry of include matches it; widen the glob"));
            });
        }
        return tables;
    }

    private List<Path> matches(JsonNode glob, Origin origin) {
        if (!glob.isTextual() || glob.asText().isBlank()) {
            errors.add(origin, "is not a glob; write one such as \"gold/*\"");
            return List.of();
        }
        try {
            List<Path> found = Glob.files(folder, glob.asText()).stream()
                    .filter(file -> EXTENSIONS.contains(extension(file)) && !isOther(file))
                    .toList();
            if (found.isEmpty()) {
                errors.add(
                        origin,
                        "'" + glob.asText()
                                + "' matches no .sql, .py or .yaml file; a glob starts from the pipeline's folder");
            }
            return found;
        } catch (IllegalArgumentException e) {
            errors.add(origin, "'" + glob.asText() + "' is not a valid glob; check its brackets and braces");
        } catch (IOException e) {
            errors.add(origin, "cannot list " + e.getMessage() + "; check its permissions");
        }
        return List.of();
    }

    /** The pipeline's own file, an overlay or a unit test. */
    private boolean isOther(Path file) {
        return others.contains(file.toAbsolutePath().normalize())
                || String.valueOf(file.getFileName()).matches("(?s).*\\.test\\.ya?ml")
                || file.startsWith(folder.resolve("tests").normalize());
    }

    private Optional<TableName> table(Path file, Consumer<Path> modules) {
        String stem = String.valueOf(file.getFileName()).replaceFirst("\\.\\w+$", "");
        Optional<Layer> layer = Optional.empty();
        for (Path part : folder.toAbsolutePath()
                .normalize()
                .relativize(file.toAbsolutePath().normalize())) {
            Optional<Layer> outer = layer;
            layer = Stream.of(Layer.values())
                    .filter(one -> one.toString().equals(part.toString()))
                    .findFirst()
                    .or(() -> outer);
        }
        if (extension(file).equals("py") && layer.isEmpty()) {
            modules.accept(file);
        } else if (layer.isEmpty()) {
            errors.add(file, "is below no folder named bronze, silver or gold; move it there, or narrow the glob");
        } else if (!stem.matches(TableName.PATTERN)) {
            errors.add(
                    file,
                    "a file gives its table its name; rename it to lower-case letters, digits and underscores, starting with a letter");
        } else {
            return layer.map(found -> new TableName(found, stem));
        }
        return Optional.empty();
    }

    static String extension(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT) : "";
    }
}
