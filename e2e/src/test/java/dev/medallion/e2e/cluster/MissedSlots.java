package dev.medallion.e2e.cluster;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;

/** A daily schedule whose next slot is half a day away, so that only the slots that a test makes due come. */
public final class MissedSlots {
    private static final Instant LAST =
            Instant.now().minus(12, ChronoUnit.HOURS).truncatedTo(ChronoUnit.HOURS);

    public static final String CRON =
            "cron: '0 %d * * *'".formatted(LAST.atZone(ZoneOffset.UTC).getHour());

    private MissedSlots() {}

    /** The slot that many days before the last. */
    public static Instant slot(int daysBack) {
        return LAST.minus(daysBack, ChronoUnit.DAYS);
    }

    /** Leaves a pipeline on this schedule as an operator would find it that has been down for that many slots. */
    public static void miss(Namespace namespace, String pipeline, int slots) {
        namespace.awaitPipeline(pipeline, any -> any.is("Ready").equals("True"));
        String ledger = "status: {ledger: {scheduledUntil: '%s'}}".formatted(slot(slots));
        namespace
                .kubectl("patch", "mp/" + pipeline, "--subresource=status", "--type=merge", "-p", ledger)
                .succeed();
    }
}
