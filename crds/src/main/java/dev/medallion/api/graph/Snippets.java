package dev.medallion.api.graph;

import dev.medallion.api.graph.Snippet.Kind;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.TableSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists every snippet of a table's definition. */
public final class Snippets {
    private final List<Snippet> found = new ArrayList<>();

    private Snippets() {}

    public static List<Snippet> of(TableSpec table) {
        var snippets = new Snippets();
        snippets.table(table);
        return snippets.found;
    }

    private void table(TableSpec table) {
        if (table.source() != null) {
            one("source.path", Kind.TEMPLATE, table.source().path());
            options("source.options", table.source().options());
        }
        one("from", Kind.TABLE, table.from());
        one("sql", Kind.QUERY, table.sql());
        one("python", Kind.PYTHON, table.python());
        for (int i = 0; i < table.reads().size(); i++) {
            one("reads[" + i + "]", Kind.TABLE, table.reads().get(i));
        }
        for (int i = 0; i < table.steps().size(); i++) {
            for (StepKind kind : table.steps().get(i).kinds()) {
                kind.accept(new StepSnippets("steps[" + i + "]." + kind.key())).forEach(found::add);
            }
        }
        for (int i = 0; i < table.expect().size(); i++) {
            Expectation rule = table.expect().get(i);
            one("expect[" + i + "].check", Kind.EXPRESSION, rule.check());
            one("expect[" + i + "].assert", Kind.EXPRESSION, rule.assertion());
            if (rule.references() != null) {
                one(
                        "expect[" + i + "].references.table",
                        Kind.TABLE,
                        rule.references().table());
            }
        }
        String deleteWhen = table.write().deleteWhen();
        if (deleteWhen != null) {
            one("write.deleteWhen", Snippet.ofCondition(deleteWhen), deleteWhen);
        }
        for (int i = 0; i < table.export().size(); i++) {
            one("export[" + i + "].path", Kind.TEMPLATE, table.export().get(i).path());
            options("export[" + i + "].options", table.export().get(i).options());
        }
    }

    private void one(String field, Kind kind, @Nullable String text) {
        if (text != null) {
            found.add(new Snippet(field, kind, text));
        }
    }

    private void options(String field, Map<String, String> options) {
        options.forEach((key, value) -> one(field + "." + key, Kind.TEMPLATE, value));
    }
}
