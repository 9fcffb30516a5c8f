package dev.medallion.api.table;

import java.util.Optional;
import java.util.stream.Stream;

/** A table's full name, such as {@code silver.orders}. */
public record TableName(Layer layer, String name) {
    public static final String PATTERN = "^[a-z][a-z0-9_]*$";

    public static Optional<TableName> parse(String text) {
        return Stream.of(Layer.values())
                .filter(layer -> text.startsWith(layer + "."))
                .map(layer ->
                        new TableName(layer, text.substring(layer.toString().length() + 1)))
                .filter(table -> table.name.matches(PATTERN))
                .findFirst();
    }

    /** The name under which this table's rejected rows are queried. */
    public String quarantine() {
        return "quarantine." + layer + "_" + name;
    }

    @Override
    public String toString() {
        return layer + "." + name;
    }
}
