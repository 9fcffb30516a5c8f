package dev.medallion.api.graph;

import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table in its pipeline.
 *
 * @param field its path in the resource, such as {@code spec.silver[2]}
 * @param views the views that it reads, and those that they read, by name. They are part of its definition
 */
public record TableNode(
        TableName name, String field, TableSpec spec, List<Snippet> snippets, SortedMap<String, TableNode> views) {
    /** The names it reads: tables, views and quarantines alike. */
    public Set<String> reads() {
        return reads(snippet -> true);
    }

    /** The same for a part of its definition. */
    public Set<String> reads(Predicate<Snippet> wanted) {
        return snippets.stream()
                .filter(wanted)
                .flatMap(snippet -> snippet.reads().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The names it reads, with the stored tables behind each view in place of the view. */
    public Set<String> storedReads() {
        return storedReads(snippet -> true);
    }

    /** The same for a part of its definition. */
    public Set<String> storedReads(Predicate<Snippet> wanted) {
        return reads(wanted).stream()
                .flatMap(read -> views.containsKey(read)
                        ? views.get(read).withViews().flatMap(view -> view.reads().stream())
                        : Stream.of(read))
                .filter(read -> !views.containsKey(read))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** This table, then its views. */
    public Stream<TableNode> withViews() {
        return Stream.concat(Stream.of(this), views.values().stream());
    }

    public Optional<TableName> earlierName() {
        return Optional.ofNullable(spec.renamedFrom())
                .flatMap(old -> TableName.parse(old.contains(".") ? old : name.layer() + "." + old));
    }

    public boolean isView() {
        return spec.write().definesView();
    }

    public boolean startsFromView() {
        return spec.from() != null && views.containsKey(spec.from().strip().toLowerCase(Locale.ROOT));
    }

    // A record would go through each view once for every way that leads to it.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TableNode node && field.equals(node.field) && spec.equals(node.spec);
    }

    @Override
    public int hashCode() {
        return field.hashCode();
    }

    @Override
    public String toString() {
        return name.toString();
    }
}
