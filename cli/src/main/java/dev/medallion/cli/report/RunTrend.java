package dev.medallion.cli.report;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.run.history.RunRecord;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The runs as charts and as a list, with those marked that are far from the usual. */
record RunTrend(List<RunRecord> newestFirst) {
    private static final int WIDTH = 360;
    private static final int HEIGHT = 90;
    private static final int MIN_COMPARED = 4;
    private static final int MAX_COMPARED = 20;
    private static final int FAR = 3;

    /** @param noticeable a smaller difference is never unusual */
    private record Measure(String name, ToLongFunction<RunRecord> value, long noticeable) {}

    private static final Measure SECONDS =
            new Measure("seconds", run -> run.duration().toSeconds(), 30);
    private static final Measure ROWS = new Measure("rows written", run -> run.total(TableStatus::rowsWritten), 20);
    private static final Measure VIOLATIONS = new Measure(
            "violations",
            run -> run.total(table -> table.violations().values().stream()
                    .mapToLong(count -> count)
                    .sum()),
            20);

    /** An idle run and an action would make any other look unusual. */
    private List<RunRecord> working() {
        return newestFirst.stream()
                .filter(run -> run.end() != null && !run.wasIdle() && run.action() == null)
                .toList();
    }

    /** A line for each measure that is over three times, or under a third of, the median of the runs before. */
    List<String> unusual(RunRecord run) {
        return Stream.of(ROWS, SECONDS, VIOLATIONS)
                .flatMap(measure -> unusual(run, measure).stream())
                .toList();
    }

    private Optional<String> unusual(RunRecord run, Measure measure) {
        long[] earlier = working().stream()
                .filter(other ->
                        other.start().isBefore(run.start()) && other.report().failure() == null)
                .limit(MAX_COMPARED)
                .mapToLong(measure.value)
                .sorted()
                .toArray();
        if (earlier.length < MIN_COMPARED
                || run.end() == null
                || run.wasIdle()
                || run.action() != null
                || run.report().failure() != null) {
            return Optional.empty();
        }
        long usual = earlier[earlier.length / 2];
        long value = measure.value.applyAsLong(run);
        boolean isFar = (value > FAR * usual || FAR * value < usual) && Math.abs(value - usual) >= measure.noticeable;
        return Optional.of("%,d %s, where %,d is usual".formatted(value, measure.name, usual))
                .filter(any -> isFar);
    }

    Html charts() {
        return Html.all(Stream.of(SECONDS, ROWS, VIOLATIONS).map(this::chart));
    }

    private Html chart(Measure measure) {
        List<RunRecord> runs = Lists.reverse(working().stream().limit(WIDTH / 4).toList());
        long most = runs.stream().mapToLong(measure.value).max().orElse(0);
        int step = Math.min(24, WIDTH / Math.max(1, runs.size()));
        Stream<Html> bars = IntStream.range(0, runs.size()).mapToObj(i -> {
            RunRecord run = runs.get(i);
            long value = measure.value.applyAsLong(run);
            int height = 1 + (int) ((HEIGHT - 1.0) * value / Math.max(1, most));
            return Html.of(
                    "<rect class='%s' x='%s' y='%s' width='%s' height='%s'><title>%s: %s</title></rect>",
                    Html.text(
                            run.report().failure() != null
                                    ? "bad"
                                    : unusual(run, measure).isPresent() ? "odd" : ""),
                    Html.pixels(i * step),
                    Html.pixels(HEIGHT - height),
                    Html.pixels(step - 1),
                    Html.pixels(height),
                    Html.text(started(run)),
                    Html.number(value));
        });
        return Html.of(
                "<figure><figcaption>%s <span class='quiet'>by run, up to %s</span></figcaption><svg width='%s' height='%s' role='img'>%s</svg></figure>",
                Html.text(StringUtils.capitalize(measure.name)),
                Html.number(most),
                Html.pixels(WIDTH),
                Html.pixels(HEIGHT),
                Html.all(bars));
    }

    Html rows() {
        return Html.all(newestFirst.stream()
                .map(run -> Html.of(
                        "<tr><td>%s<td class='time'>%s<td class='%s'>%s<td class='n'>%s<td class='n'>%s<td class='n'>%s<td><span class='odd'>%s</span> <span class='quiet'>%s</span></tr>",
                        Html.text(run.name()),
                        Html.text(started(run)),
                        Html.text(run.phase().toLowerCase(Locale.ROOT)),
                        Html.text(run.phase()),
                        Html.number(SECONDS.value.applyAsLong(run)),
                        Html.number(ROWS.value.applyAsLong(run)),
                        Html.number(VIOLATIONS.value.applyAsLong(run)),
                        Html.text(String.join("; ", unusual(run))),
                        Html.text(
                                run.report().failure() != null
                                        ? run.report().failure().message()
                                        : run.wasIdle() ? "nothing changed" : requireNonNullElse(run.action(), "")))));
    }

    private static String started(RunRecord run) {
        return run.start().truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
