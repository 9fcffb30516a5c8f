package dev.medallion.api.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Gives each table the views that it reads. */
final class Views {
    private final Map<String, TableNode> declared = new HashMap<>();
    private final Map<String, TableNode> attached = new HashMap<>();

    Views(List<TableNode> tables) {
        tables.stream()
                .filter(TableNode::isView)
                .forEach(view -> declared.putIfAbsent(view.name().toString(), view));
    }

    TableNode attach(TableNode table) {
        var views = new TreeMap<String, TableNode>();
        for (String name : declared.isEmpty() ? Set.<String>of() : table.reads()) {
            TableNode view = declared.get(name);
            if (view != null) {
                // The first entry ends a cycle, which validation then reports.
                if (attached.putIfAbsent(name, view) == null) {
                    attached.put(name, attach(view));
                }
                Objects.requireNonNull(attached.get(name))
                        .withViews()
                        .forEach(each -> views.put(each.name().toString(), each));
            }
        }
        return new TableNode(table.name(), table.field(), table.spec(), table.snippets(), views);
    }
}
