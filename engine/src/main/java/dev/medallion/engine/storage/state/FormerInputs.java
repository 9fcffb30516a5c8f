package dev.medallion.engine.storage.state;

import com.google.common.collect.Sets;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.storage.JsonFile;
import dev.medallion.engine.storage.Lake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a table's earlier definitions read, by name and by id. An erasure needs it, since today's definition does not show where old rows came from.
 *
 * @param inVersions those whose rows an earlier version may have
 * @param inRows those whose rows the table may still have
 */
public record FormerInputs(int format, Set<String> inVersions, Set<String> inRows) {
    private static JsonFile<FormerInputs> file(Lake lake, TableName table) {
        return new JsonFile<>(lake.files(), lake.state(table, "former-inputs.json"), FormerInputs.class);
    }

    public static FormerInputs of(Lake lake, TableName table) {
        return file(lake, table).read().orElse(new FormerInputs(TableState.FORMAT, Set.of(), Set.of()));
    }

    /** With the inputs of a state whose definition is outdated. */
    public FormerInputs with(TableState outdated) {
        Set<String> read = outdated.inputs().entrySet().stream()
                .flatMap(input -> Stream.of(input.getKey(), input.getValue().id()))
                .filter(each -> !each.isEmpty())
                .collect(Collectors.toSet());
        return new FormerInputs(format, Sets.union(inVersions, read), Sets.union(inRows, read));
    }

    public FormerInputs rebuilt() {
        return new FormerInputs(format, inVersions, Set.of());
    }

    public FormerInputs restored() {
        return new FormerInputs(format, inVersions, inVersions);
    }

    public static void update(Lake lake, TableName table, UnaryOperator<FormerInputs> change) {
        FormerInputs known = of(lake, table);
        try {
            if (!change.apply(known).equals(known)) {
                file(lake, table).write(change.apply(known));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
