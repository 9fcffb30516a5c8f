package dev.medallion.cli.init;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns that seem to identify a table's rows.
 *
 * @param repeated the key of each row of the sample that has an earlier row's
 */
record InferredKey(List<InferredTable.Named> columns, List<List<String>> repeated) {
    static final String SUFFIX = "_(id|key|code)";
    private static final String LIKE_A_KEY = "(.*_)?(id|key|code|number|no|uuid|sku)";
    private static final String LIKE_A_POSITION = "(.*_)?(line|position|pos|item)(_(id|number|no|num|nr))?";

    /** Any column is unique in a few rows, so a key also has to be named like one. It may repeat only if it is named as this table's. */
    static Optional<InferredKey> of(String table, List<InferredTable.Named> columns) {
        // A few rows without their key are bad rows, and no sign of another key.
        List<InferredTable.Named> complete = columns.stream()
                .filter(column -> column.profile().filledShare() > 0.9)
                .toList();
        List<InferredKey> single = complete.stream()
                .filter(column -> column.name().matches(LIKE_A_KEY))
                .map(column -> of(List.of(column)))
                .toList();
        List<InferredKey> own = single.stream()
                .filter(key ->
                        key.names().get(0).equals("id") || names(key.names().get(0), table))
                .toList();
        Stream<InferredKey> withPosition = single.stream()
                .limit(1)
                .map(key -> key.columns.get(0))
                .flatMap(first -> complete.stream()
                        .filter(column -> !column.equals(first) && column.name().matches(LIKE_A_POSITION))
                        .map(position -> of(List.of(first, position))));
        return Stream.of(
                        own.stream().filter(InferredKey::isUnique),
                        withPosition.filter(InferredKey::isMostlyUnique),
                        own.stream().filter(InferredKey::isMostlyUnique),
                        single.stream().filter(InferredKey::isUnique))
                .flatMap(candidates -> candidates)
                .findFirst();
    }

    private static InferredKey of(List<InferredTable.Named> columns) {
        var seen = new HashSet<List<String>>();
        return new InferredKey(
                columns,
                IntStream.range(0, rows(columns))
                        .mapToObj(row -> columns.stream()
                                .map(column -> column.profile()
                                                .values()
                                                .contains(
                                                        column.profile().cells().get(row))
                                        ? column.profile().cells().get(row)
                                        : "")
                                .toList())
                        .filter(values -> !values.contains("") && !seen.add(values))
                        .toList());
    }

    /** Whether the column is named after the table, as {@code order_id} is after {@code raw_orders}. */
    static boolean names(String column, String table) {
        String noun = column.replaceFirst(SUFFIX + "$", "");
        return !noun.equals(column) && table.matches("(.*_)?" + noun + "(s|es)?");
    }

    private static int rows(List<InferredTable.Named> columns) {
        return columns.get(0).profile().cells().size();
    }

    boolean isUnique() {
        return repeated.isEmpty();
    }

    private boolean isMostlyUnique() {
        return 2 * repeated.size() <= rows(columns);
    }

    List<String> names() {
        return columns.stream().map(InferredTable.Named::name).toList();
    }

    /** For a key that is not unique. */
    String describeRepeats() {
        return "%,d of %,d rows %s an earlier row's key, such as %s"
                .formatted(
                        repeated.size(),
                        rows(columns),
                        repeated.size() == 1 ? "repeats" : "repeat",
                        IntStream.range(0, columns.size())
                                .mapToObj(i ->
                                        names().get(i) + " " + repeated.get(0).get(i))
                                .collect(Collectors.joining(", ")));
    }
}
