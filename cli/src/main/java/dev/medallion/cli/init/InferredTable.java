package dev.medallion.cli.init;

import dev.medallion.engine.run.profile.ColumnProfile;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** A data set, and what its sample suggests for its silver table. */
record InferredTable(DataSet data, List<Named> columns, Optional<InferredKey> key) {
    record Named(String name, ColumnProfile profile) {}

    /** A column whose values all are keys of another table. */
    record Reference(Named column, InferredTable parent) {}

    static InferredTable of(DataSet data, List<ColumnProfile> profiles) {
        var names = new SqlNames();
        List<Named> columns = profiles.stream()
                .map(profile -> new Named(names.next(profile.name(), "column"), profile))
                .toList();
        return new InferredTable(data, columns, InferredKey.of(data.table(), columns));
    }

    /** The key, if it is one column. */
    Optional<Named> keyColumn() {
        return key.map(InferredKey::columns).filter(parts -> parts.size() == 1).map(parts -> parts.get(0));
    }

    /** A column that may order the versions of a row. */
    Optional<Named> sequence() {
        return columns.stream()
                .filter(column -> column.name().matches(".*(updated|modified|changed).*")
                        && String.valueOf(column.profile().type()).matches("timestamp|date"))
                .findFirst();
    }

    List<Reference> references(List<InferredTable> others) {
        return columns.stream()
                .filter(column -> keyColumn().filter(column::equals).isEmpty()
                        && !column.profile().values().isEmpty())
                .flatMap(column -> others.stream()
                        .filter(parent -> !parent.equals(this) && parent.isMeantBy(column))
                        .limit(1)
                        .map(parent -> new Reference(column, parent)))
                .toList();
    }

    private boolean isMeantBy(Named column) {
        return column.name().matches(".+" + InferredKey.SUFFIX)
                && keyColumn()
                        .filter(key ->
                                key.name().equals(column.name()) || InferredKey.names(column.name(), data.table()))
                        .filter(key -> Objects.equals(
                                        key.profile().type(), column.profile().type())
                                && key.profile()
                                        .values()
                                        .containsAll(column.profile().values()))
                        .isPresent();
    }
}
