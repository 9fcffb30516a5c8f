package dev.medallion.api.table;

/** A table's full name, such as {@code silver.orders}. */
public record TableName(Layer layer, String name) {
    public static final String PATTERN = "^[a-z][a-z0-9_]*$";

    /** The name under which this table's rejected rows are queried. */
    public String quarantine() {
        return "quarantine." + layer + "_" + name;
    }

    @Override
    public String toString() {
        return layer + "." + name;
    }
}
