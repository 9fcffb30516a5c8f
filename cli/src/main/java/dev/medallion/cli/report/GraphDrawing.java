package dev.medallion.cli.report;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.MessageTruncation;
import dev.medallion.api.table.TableName;
import dev.medallion.api.unit.Plural;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables as boxes, each to the right of all that it reads. */
final class GraphDrawing {
    private static final int WIDTH = 190;
    private static final int HEIGHT = 44;
    private static final int GAP = 46;
    private static final int COLUMN = WIDTH + GAP;
    private static final int ROW = 56;
    private static final int MAX_LABEL_LENGTH = 25;

    /** Up to so many tables, a column has no gaps. */
    private static final int MAX_PACKED = 30;

    private record Place(int x, int y) {}

    private GraphDrawing() {}

    static Html of(TableGraph graph, List<TableView> tables) {
        var places = new LinkedHashMap<TableName, Place>();
        var filled = new HashMap<Integer, Integer>();
        var depths = new HashMap<TableName, Integer>();
        tables.forEach(table -> depths.put(
                table.name(),
                graph.inputs(table.name()).stream()
                        .mapToInt(input -> requireNonNull(depths.get(input.name())) + 1)
                        .max()
                        .orElse(0)));
        // Each column goes by the height of what its tables read, so that most arrows are short and few cross.
        tables.stream()
                .map(TableView::name)
                .collect(Collectors.groupingBy(
                        name -> requireNonNull(depths.get(name)), TreeMap::new, Collectors.toList()))
                .forEach((depth, names) -> {
                    int x = 1 + depth * COLUMN;
                    ToIntFunction<TableName> wanted = name -> (int) graph.inputs(name).stream()
                            .mapToInt(input ->
                                    requireNonNull(places.get(input.name())).y() / ROW)
                            .average()
                            .orElse(0);
                    for (TableName name : names.stream()
                            .sorted(Comparator.comparingInt(wanted))
                            .toList()) {
                        int row = Math.max(
                                filled.getOrDefault(x, 0), tables.size() > MAX_PACKED ? wanted.applyAsInt(name) : 0);
                        filled.put(x, row + 1);
                        places.put(name, new Place(x, 1 + ROW * row));
                    }
                });
        if (tables.size() > MAX_PACKED) {
            filled.put(1, moveFirstColumnToReaders(graph, places));
        }
        Stream<Html> edges = tables.stream()
                .flatMap(table -> graph.inputs(table.name()).stream()
                        .map(input -> edge(
                                input.name(),
                                table.name(),
                                requireNonNull(places.get(input.name())),
                                requireNonNull(places.get(table.name())))));
        Stream<Html> boxes = tables.stream().map(table -> box(table, requireNonNull(places.get(table.name()))));
        return Html.of(
                "<svg width='%s' height='%s' role='img' aria-label='The tables and what each reads'><marker id='arrow' viewBox='0 0 8 8' refX='8' refY='4' markerWidth='8' markerHeight='8' orient='0'><polygon points='0,0 8,4 0,8'/></marker>%s</svg>",
                Html.pixels(Collections.max(filled.keySet()) + WIDTH + 1),
                Html.pixels(Collections.max(filled.values()) * ROW),
                Html.all(Stream.concat(edges, boxes)));
    }

    // An edge that passes a column runs between two rows, or it would seem to end at a box on its way.
    private static Html edge(TableName input, TableName reader, Place from, Place to) {
        int start = from.y() + HEIGHT / 2;
        int end = to.y() + HEIGHT / 2;
        int lane = start + ROW / 2;
        int left = from.x() + WIDTH;
        return Html.of(
                "<path data-from='%s' data-to='%s' marker-end='url(#arrow)' d='M%s %s %s'/>",
                Html.text(input.toString()),
                Html.text(reader.toString()),
                Html.pixels(left),
                Html.pixels(start),
                to.x() - left == GAP
                        ? curve(left, start, end)
                        : Html.of(
                                "%s H%s %s",
                                curve(left, start, lane), Html.pixels(to.x() - GAP), curve(to.x() - GAP, lane, end)));
    }

    /** Packed at the top, their arrows would run down the page in one bundle. Returns how many rows the column takes. */
    private static int moveFirstColumnToReaders(TableGraph graph, Map<TableName, Place> places) {
        ToIntFunction<TableName> wanted = name -> graph.readers(name).stream()
                .mapToInt(reader -> requireNonNull(places.get(reader.name())).y() / ROW)
                .min()
                .orElse(0);
        int next = 0;
        for (TableName name : places.keySet().stream()
                .filter(each -> graph.inputs(each).isEmpty())
                .sorted(Comparator.comparingInt(wanted))
                .toList()) {
            int row = Math.max(next, wanted.applyAsInt(name));
            places.put(name, new Place(1, 1 + ROW * row));
            next = row + 1;
        }
        return next;
    }

    private static Html curve(int x, int fromY, int toY) {
        return Html.of(
                "C%1$s %2$s %1$s %4$s %3$s %4$s",
                Html.pixels(x + GAP / 2), Html.pixels(fromY), Html.pixels(x + GAP), Html.pixels(toY));
    }

    private static Html box(TableView table, Place place) {
        return Html.of(
                "<a href='#%1$s' data-box='%1$s'><g class='%2$s %3$s' transform='translate(%4$s %5$s)'><title>%1$s</title><rect width='%6$s' height='%7$s' rx='6'/>"
                        + "<text x='10' y='18'>%8$s</text><text x='10' y='35' class='quiet'>%9$s</text></g></a>",
                Html.text(table.name().toString()),
                Html.text(table.name().layer().toString()),
                Html.text(table.state()),
                Html.pixels(place.x()),
                Html.pixels(place.y()),
                Html.pixels(WIDTH),
                Html.pixels(HEIGHT),
                Html.text(MessageTruncation.clip(table.name().toString(), MAX_LABEL_LENGTH)),
                Html.text(table.rows()
                                .map(count -> Plural.of(count, "row"))
                                .orElse(table.node().isView() ? "view" : "not built")
                        + (table.status()
                                        .filter(status -> !status.state().isUpToDate())
                                        .isPresent()
                                ? ", " + table.state()
                                : "")));
    }
}
