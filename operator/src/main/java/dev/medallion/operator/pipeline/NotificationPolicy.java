package dev.medallion.operator.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.pipeline.Notify;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.resource.PipelineStatus.Notification;
import dev.medallion.api.resource.PipelineStatus.Notifications;
import dev.medallion.api.run.Condition;
import dev.medallion.api.run.Phase;
import dev.medallion.api.run.Reason;
import dev.medallion.operator.resource.ResourceNames;
import dev.medallion.operator.resource.Run;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which notifications a pipeline owes. They are stored with the status that they tell of, so a restart loses none. */
final class NotificationPolicy {
    private static final int MAX_PENDING = 30;

    private record Change(Notify.When event, String run, String reason, String message) {}

    private NotificationPolicy() {}

    static @Nullable Notifications next(
            PipelineView view, List<Condition> conditions, Set<String> settled, Instant now) {
        Notifications stored = view.pipeline().status().notifications();
        List<Notify> channels = view.spec().map(PipelineSpec::notifications).orElse(List.of());
        if (channels.isEmpty()) {
            return view.spec().isPresent() ? null : stored;
        }
        Notifications before = requireNonNullElse(stored, new Notifications(false, false, List.of()));
        Optional<Run> finished = view.justFinished().filter(run -> !run.isAction());
        Optional<Change> success = finished.filter(run -> run.status().phase() == Phase.SUCCEEDED)
                .map(run -> of(Notify.When.SUCCEEDED, run));
        Optional<Change> failure = finished.filter(run -> run.status().phase() == Phase.FAILED)
                .map(run -> of(Notify.When.FAILED, run))
                .or(() -> of(Notify.When.FAILED, conditions, "Degraded", "True"));
        Optional<Change> staleness = of(Notify.When.STALE, conditions, "Fresh", "False");
        // A continuous run never succeeds; it has recovered once its tables are current again.
        boolean isCurrent = view.active()
                .filter(run -> run.isContinuous() && run.status().lag() != null)
                .isPresent();
        boolean failing = failure.isPresent() || (before.failing() && success.isEmpty() && !isCurrent);
        boolean recovered = (before.failing() && !failing) || (before.stale() && staleness.isEmpty() && !failing);
        Optional<Change> recovery = Optional.of(new Change(
                        Notify.When.RECOVERED,
                        success.map(Change::run).orElse(""),
                        "Recovered",
                        "The tables are up to date again"))
                .filter(any -> recovered);

        var pending = new ArrayList<>(before.pending().stream()
                .filter(each -> !settled.contains(each.id()))
                .toList());
        for (Notify channel : channels) {
            // One message for one change, also where a channel wants both a recovery and a success.
            Stream.of(
                            failure.filter(any -> !before.failing()),
                            recovery.filter(any -> channel.wants(Notify.When.RECOVERED))
                                    .or(() -> success),
                            staleness.filter(any -> !before.stale()))
                    .flatMap(Optional::stream)
                    .filter(change -> channel.wants(change.event))
                    .forEach(change -> pending.add(new Notification(
                            ResourceNames.hash(view.pipeline().meta().uid()
                                    + view.pipeline().meta().version()
                                    + channel.channel()
                                    + change.event),
                            channel.channel(),
                            change.event,
                            change.run,
                            change.reason,
                            change.message,
                            now)));
        }
        return new Notifications(
                failing,
                staleness.isPresent(),
                List.copyOf(pending.subList(Math.max(0, pending.size() - MAX_PENDING), pending.size())));
    }

    private static Change of(Notify.When event, Run run) {
        return new Change(
                event,
                run.meta().name(),
                requireNonNullElse(run.status().reason(), Reason.ERROR).label(),
                requireNonNullElse(run.status().message(), ""));
    }

    private static Optional<Change> of(Notify.When event, List<Condition> conditions, String type, String status) {
        return conditions.stream()
                .filter(condition ->
                        condition.type().equals(type) && condition.status().equals(status))
                .findFirst()
                .map(condition -> new Change(event, "", condition.reason(), condition.message()));
    }
}
