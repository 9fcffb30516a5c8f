package dev.medallion.engine.refresh.context;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.storage.state.TableState;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a rename means for the tables that read the renamed one. */
public final class Renames {
    private Renames() {}

    /** A reader's state under the new names. Its definition counts as unchanged if they are all that changed in it. */
    public static TableState migrated(TableState state, TableNode reader, TableGraph graph, PipelineSpec spec) {
        List<TableNode> renamed = reader.withViews()
                .flatMap(each -> graph.inputs(each.name()).stream())
                .filter(input -> input.earlierName().isPresent())
                .distinct()
                .toList();
        if (renamed.isEmpty()) {
            return state;
        }
        var inputs = new TreeMap<>(state.inputs());
        for (TableNode input : renamed) {
            TableName old = input.earlierName().orElseThrow();
            Optional.ofNullable(inputs.remove(old.toString()))
                    .ifPresent(version -> inputs.put(input.name().toString(), version));
            Optional.ofNullable(inputs.remove(old.quarantine()))
                    .ifPresent(version -> inputs.put(input.name().quarantine(), version));
        }
        String definition = TableContext.specHash(reader, spec);
        // An entry may be left from a rename of long ago, so each is also tried alone.
        boolean isSame = state.definition().equals(definition)
                || Stream.concat(Stream.of(renamed), renamed.stream().map(List::of))
                        .flatMap(some ->
                                Stream.of(false, true).map(qualifiers -> withEarlierNames(reader, some, qualifiers)))
                        .anyMatch(
                                earlier -> TableContext.specHash(earlier, spec).equals(state.definition()));
        return state.withInputs(inputs).withDefinition(isSame ? definition : state.definition());
    }

    /** @param qualifiers whether a name before a column counts too, as in {@code orders.id} */
    private static TableNode withEarlierNames(TableNode table, List<TableNode> renamed, boolean qualifiers) {
        TableSpec spec = ApiJson.read(replaced(ApiJson.write(table.spec()), renamed, qualifiers), TableSpec.class);
        var views = new TreeMap<String, TableNode>();
        table.views().forEach((name, view) -> {
            TableSpec own = ApiJson.read(replaced(ApiJson.write(view.spec()), renamed, qualifiers), TableSpec.class);
            views.put(
                    replaced(name, renamed, false),
                    new TableNode(view.name(), view.field(), own, view.snippets(), new TreeMap<>()));
        });
        return new TableNode(table.name(), table.field(), spec, table.snippets(), views);
    }

    private static String replaced(String json, List<TableNode> renamed, boolean qualifiers) {
        String start = "(?:(?<=\\\\[nt])|(?<![\\w.]))";
        String text = json;
        for (TableNode table : renamed) {
            TableName old = table.earlierName().orElseThrow();
            text = text.replaceAll(start + Pattern.quote(table.name().toString()) + "\\b", old.toString())
                    .replaceAll(start + Pattern.quote(table.name().quarantine()) + "\\b", old.quarantine());
            text = qualifiers ? text.replaceAll(start + table.name().name() + "(?=\\.)", old.name()) : text;
        }
        return text;
    }
}
