package dev.medallion.cli.cluster;

import dev.medallion.api.cron.Cron;
import dev.medallion.api.run.RunSpec;
import dev.medallion.cli.terminal.ExitCode;
import dev.medallion.cli.terminal.Times;
import dev.medallion.cli.terminal.UsageException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "backfill",
        description =
                "Start a run for each scheduled time in a range, oldest first. Without a schedule, one for each day.",
        footerHeading = "%nExample:%n",
        footer = "  kubectl medallion backfill shop --from 2026-03-01 --to 2026-03-07 --wait")
public final class BackfillCommand extends RunCreation {
    private static final int MAX_RUNS = 1000;

    @Option(
            names = "--from",
            required = true,
            paramLabel = "TIME",
            description = "The first time, in the schedule's zone unless it has an offset.")
    String from = "";

    @Option(
            names = "--to",
            required = true,
            paramLabel = "TIME",
            description = "The last one. A date stands for its whole day.")
    String to = "";

    @Option(names = "--table", paramLabel = "TABLE", description = "Only this table and what it reads.")
    List<String> tables = new ArrayList<>();

    @Option(names = "--dry-run", description = "Print the scheduled times, and start nothing.")
    boolean dryRun;

    @Override
    int call(Api api) throws InterruptedException {
        ResourceRef pipeline = api.pipeline(name);
        List<Instant> slots = slots(pipeline);
        if (dryRun) {
            slots.forEach(out()::println);
            return ExitCode.DONE;
        }
        // A backfill that was cut off can be given again without doubling a run.
        Set<String> underWay = api.runsOf(pipeline.name()).stream()
                .filter(run -> run.runStatus().completionTime() == null)
                .map(run -> run.spec().path("runTime").asText())
                .collect(Collectors.toSet());
        slots.stream()
                .map(Instant::toString)
                .filter(underWay::contains)
                .forEach(slot -> err().println("note: " + slot + " already has a run that is not finished"));
        return create(
                api,
                pipeline,
                slots.stream()
                        .map(Instant::toString)
                        .filter(slot -> !underWay.contains(slot))
                        .map(slot -> new RunSpec(pipeline.name(), parameters, slot, tables, List.of(), null, false))
                        .toList());
    }

    private List<Instant> slots(ResourceRef pipeline) {
        ZoneId zone = pipeline.zone();
        Instant first = Times.parse("--from", from, zone);
        Instant given = Times.parse("--to", to, zone);
        Instant last = Collections.min(List.of(
                Instant.now(),
                Times.isDate(to) ? given.atZone(zone).plusDays(1).toInstant().minusSeconds(1) : given));
        Cron cron;
        try {
            cron = Cron.parse(pipeline.spec().at("/schedule/cron").asText("@daily"), zone);
        } catch (IllegalArgumentException e) {
            throw new UsageException(pipeline.name() + ": spec.schedule.cron: " + e.getMessage());
        }
        List<Instant> slots = Stream.iterate(cron.next(first.minusSeconds(1)), slot -> !slot.isAfter(last), cron::next)
                .limit(MAX_RUNS + 1)
                .toList();
        if (slots.isEmpty() || slots.size() > MAX_RUNS) {
            throw new UsageException(
                    (slots.isEmpty() ? "no past scheduled time lies" : "more than " + MAX_RUNS + " scheduled times lie")
                            + " between " + from + " and " + to + "; choose other times");
        }
        return slots;
    }
}
