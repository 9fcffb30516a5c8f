package dev.medallion.api.graph;

import dev.medallion.api.graph.Snippet.Kind;
import dev.medallion.api.step.Aggregate;
import dev.medallion.api.step.Custom;
import dev.medallion.api.step.Dedupe;
import dev.medallion.api.step.Explode;
import dev.medallion.api.step.Join;
import dev.medallion.api.step.ParseJson;
import dev.medallion.api.step.Pivot;
import dev.medallion.api.step.PythonStep;
import dev.medallion.api.step.Repartition;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.step.Window;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The snippets of the step at a field, from which the tables and parameters that it uses are found. */
record StepSnippets(String field) implements StepKind.Visitor<Stream<Snippet>> {
    @Override
    public Stream<Snippet> filter(StepKind.Filter step) {
        return one("", Snippet.ofCondition(step.condition()), step.condition());
    }

    @Override
    public Stream<Snippet> select(StepKind.Select step) {
        return each("", Kind.COLUMN, step.columns());
    }

    @Override
    public Stream<Snippet> derive(StepKind.Derive step) {
        return each("", Kind.EXPRESSION, step.definitions());
    }

    @Override
    public Stream<Snippet> drop(StepKind.Drop step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> rename(StepKind.Rename step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> distinct(StepKind.Distinct step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> dedupe(Dedupe step) {
        return each(".orderBy", Kind.SORT_KEY, step.orderBy());
    }

    @Override
    public Stream<Snippet> join(Join step) {
        return Stream.concat(
                one(".with", Kind.TABLE, step.with()), one(".condition", Kind.EXPRESSION, step.condition()));
    }

    @Override
    public Stream<Snippet> aggregate(Aggregate step) {
        return grouping(step.by(), step.compute());
    }

    @Override
    public Stream<Snippet> window(Window step) {
        return Stream.of(
                        each(".partitionBy", Kind.COLUMN, step.partitionBy()),
                        each(".orderBy", Kind.SORT_KEY, step.orderBy()),
                        each(".compute", Kind.EXPRESSION, step.compute()))
                .flatMap(part -> part);
    }

    @Override
    public Stream<Snippet> pivot(Pivot step) {
        return grouping(step.by(), step.compute());
    }

    @Override
    public Stream<Snippet> union(StepKind.Union step) {
        return one("", Kind.TABLE, step.table());
    }

    @Override
    public Stream<Snippet> intersect(StepKind.Intersect step) {
        return one("", Kind.TABLE, step.table());
    }

    @Override
    public Stream<Snippet> except(StepKind.Except step) {
        return one("", Kind.TABLE, step.table());
    }

    @Override
    public Stream<Snippet> explode(Explode step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> flatten(StepKind.Flatten step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> parseJson(ParseJson step) {
        return Stream.empty();
    }

    @Override
    public Stream<Snippet> sort(StepKind.Sort step) {
        return each("", Kind.SORT_KEY, step.keys());
    }

    @Override
    public Stream<Snippet> repartition(Repartition step) {
        return each(".by", Kind.COLUMN, step.by());
    }

    @Override
    public Stream<Snippet> sql(StepKind.Sql step) {
        return one("", Kind.QUERY, step.query());
    }

    @Override
    public Stream<Snippet> custom(Custom step) {
        return options(step.options());
    }

    @Override
    public Stream<Snippet> python(PythonStep step) {
        return options(step.options());
    }

    private Stream<Snippet> options(Map<String, String> options) {
        return options.entrySet().stream()
                .flatMap(option -> one(".options." + option.getKey(), Kind.TEMPLATE, option.getValue()));
    }

    private Stream<Snippet> grouping(List<String> by, List<String> compute) {
        return Stream.concat(each(".by", Kind.COLUMN, by), each(".compute", Kind.EXPRESSION, compute));
    }

    private Stream<Snippet> one(String below, Kind kind, @Nullable String text) {
        return Stream.ofNullable(text).map(given -> new Snippet(field + below, kind, given));
    }

    private Stream<Snippet> each(String below, Kind kind, List<String> texts) {
        return IntStream.range(0, texts.size()).boxed().flatMap(i -> one(below + "[" + i + "]", kind, texts.get(i)));
    }
}
