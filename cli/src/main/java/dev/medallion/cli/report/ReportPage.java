package dev.medallion.cli.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.Hashing;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.TableMetrics;
import dev.medallion.api.run.TableStatus;
import dev.medallion.api.unit.TimeSpan;
import dev.medallion.engine.run.history.RunRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One page that needs nothing else. Its policy admits only its own script, which searches. */
record ReportPage(String pipeline, TableGraph graph, RunRecord run, RunTrend trend, List<TableView> tables) {
    private static final int MAX_BAR_WIDTH = 90;

    String html() throws IOException {
        String script = resource("search.js");
        return Html.of(
                        resource("page.html"),
                        Html.text(pipeline),
                        headline(),
                        totals(),
                        advice(),
                        GraphDrawing.of(graph, tables),
                        Html.all(tables.stream().map(this::row)),
                        violations(),
                        trend.charts(),
                        trend.rows(),
                        Html.all(tables.stream().map(table -> new TableSection(graph, table).html())),
                        Html.text(Base64.getEncoder()
                                .encodeToString(Hashing.sha256()
                                        .hashString(script, StandardCharsets.UTF_8)
                                        .asBytes())),
                        Html.of(script.replace("%", "%%")))
                .toString();
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = requireNonNull(ReportPage.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private Html headline() {
        Failure failure = run.report().failure();
        return Html.of(
                "<p><b class='%s'>%s</b> in %s. Run %s, started %s.</p>%s",
                Html.text(run.phase().toLowerCase(Locale.ROOT)),
                Html.text(run.phase()),
                Html.text(new TimeSpan(run.duration()).toString()),
                Html.text(run.name()),
                Html.text(run.start().truncatedTo(ChronoUnit.SECONDS).toString()),
                failure == null
                        ? Html.all(trend.unusual(run).stream()
                                .map(line -> Html.of("<p class='odd'>Unusual: %s.</p>", Html.text(line))))
                        : Html.of("<p class='failure'>%s</p>", Html.text(failure.message())));
    }

    private Html totals() {
        return Html.all(Stream.of(
                total("rows read", TableStatus::rowsRead),
                total("written", TableStatus::rowsWritten),
                total("quarantined", TableStatus::rowsQuarantined),
                total("dropped", TableStatus::rowsDropped),
                Html.of(
                        "<div><b>%s</b> in quarantine now</div>",
                        Html.number(tables.stream()
                                .mapToLong(TableView::quarantined)
                                .sum()))));
    }

    private Html total(String label, ToLongFunction<TableStatus> count) {
        return Html.of(
                "<div><b>%s</b> %s</div>",
                Html.number(run.report().tables().stream().mapToLong(count).sum()), Html.text(label));
    }

    private Html advice() {
        List<String> advice = run.report().advice();
        return advice.isEmpty()
                ? Html.text("")
                : Html.of(
                        "<h2>Advice</h2><ul>%s</ul>",
                        Html.all(advice.stream().map(line -> Html.of("<li>%s</li>", Html.text(line)))));
    }

    private Html row(TableView table) {
        TableStatus status =
                table.status().orElseGet(() -> TableStatus.of("", TableStatus.State.PENDING, "not part of this run"));
        double longest = tables.stream().mapToDouble(TableView::seconds).max().orElse(0);
        Stream<Html> counts = Stream.of(
                        status.rowsRead(), status.rowsWritten(), status.rowsQuarantined(), status.rowsDropped())
                .map(count -> Html.of("<td class='n'>%s</td>", Html.number(count)));
        return Html.of(
                "<tr data-table='%1$s'><td><a href='#%1$s'>%1$s</a></td><td class='%2$s'>%2$s</td><td>%3$s</td>%4$s<td class='time' title='%8$s'><i style='width:%5$spx'></i>%6$s</td><td class='quiet'>%7$s</td></tr>",
                Html.text(table.name().toString()),
                Html.text(table.state()),
                Html.text(
                        status.strategy() == null
                                ? ""
                                : status.strategy().name().toLowerCase(Locale.ROOT)),
                Html.all(counts),
                Html.pixels(longest == 0 ? 0 : (int) (MAX_BAR_WIDTH * table.seconds() / longest)),
                Html.text(requireNonNullElse(status.duration(), "")),
                Html.text(requireNonNullElse(status.message(), "")),
                Html.text(metrics(status.metrics())));
    }

    private static String metrics(@Nullable TableMetrics used) {
        return used == null
                ? ""
                : "%,d bytes read, %,d shuffled, %,d spilled; %d stages, %d tasks"
                        .formatted(
                                used.inputBytes(), used.shuffleBytes(), used.spillBytes(), used.stages(), used.tasks());
    }

    private Html violations() {
        List<Html> counts = tables.stream()
                .flatMap(table -> table.status().stream())
                .filter(status -> !status.violations().isEmpty())
                .map(status -> Html.of(
                        "<p data-table='%1$s'>%1$s %2$s</p>",
                        Html.text(status.name()), rules(new TreeMap<>(status.violations()))))
                .toList();
        List<Html> held = tables.stream()
                .filter(table -> table.quarantined() > 0)
                .map(ReportPage::quarantine)
                .toList();
        return Html.of(
                "%s<h2>In quarantine now</h2>%s",
                counts.isEmpty()
                        ? Html.of("<p class='quiet'>No row broke a rule in this run.</p>")
                        : Html.all(counts.stream()),
                held.isEmpty() ? Html.of("<p class='quiet'>Nothing.</p>") : Html.all(held.stream()));
    }

    private static Html rules(Map<String, Long> counts) {
        return Html.all(counts.entrySet().stream()
                .map(rule -> Html.of(
                        "<span class='rule'>%s <b>%s</b></span>",
                        Html.text(rule.getKey()), Html.number(rule.getValue()))));
    }

    private static Html quarantine(TableView table) {
        Stream<Html> samples = table.quarantine().stream()
                .map(sample -> Html.of(
                        "<tr><td>%s</td><td><code>%s</code></td><td class='quiet' title='%s'>%s</td></tr>",
                        Html.text(sample.rules()),
                        Html.text(sample.record()),
                        Html.text(sample.file()),
                        Html.text(sample.file().replaceFirst("(?s)^(?!kafka:).*/", ""))));
        Map<String, Long> counts = table.quarantine().stream()
                .collect(Collectors.toMap(
                        TableView.Rejected::rules, TableView.Rejected::count, (one, same) -> one, TreeMap::new));
        return Html.of(
                "<div data-table='%1$s'><h3>%1$s %2$s</h3><table class='samples'>%3$s</table></div>",
                Html.text(table.name().toString()), rules(counts), Html.all(samples));
    }
}
