package dev.medallion.operator.pipeline;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.resource.PipelineStatus.Followed;
import dev.medallion.operator.resource.Pipeline;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The pipelines that one comes after, as a cache shows them.
 *
 * @param cycle a chain of {@code after} that leads back to the pipeline; empty if there is none
 */
record Upstream(List<String> names, List<Pipeline> found, List<String> cycle) {
    static Upstream of(Pipeline pipeline, Function<String, Optional<Pipeline>> inNamespace) {
        List<String> names = after(pipeline);
        return new Upstream(
                names,
                names.stream().flatMap(name -> inNamespace.apply(name).stream()).toList(),
                cycle(List.of(pipeline.meta().name()), pipeline, inNamespace, new HashSet<>()));
    }

    private static List<String> after(Pipeline pipeline) {
        return pipeline.spec().path("after").valueStream().map(JsonNode::asText).toList();
    }

    private static List<String> cycle(
            List<String> trail, Pipeline last, Function<String, Optional<Pipeline>> inNamespace, Set<String> seen) {
        for (String name : after(last)) {
            List<String> longer = Stream.concat(trail.stream(), Stream.of(name)).toList();
            List<String> cycle = name.equals(trail.get(0))
                    ? longer
                    : inNamespace
                            .apply(name)
                            .filter(any -> seen.add(name))
                            .map(next -> cycle(longer, next, inNamespace, seen))
                            .orElse(List.of());
            if (!cycle.isEmpty()) {
                return cycle;
            }
        }
        return List.of();
    }

    List<String> missing() {
        return names.stream()
                .filter(name ->
                        found.stream().noneMatch(other -> other.meta().name().equals(name)))
                .toList();
    }

    /** One that was just applied or edited is about to run. A continuous one never ends, so nothing waits for it. */
    boolean isBusy() {
        return found.stream()
                .filter(other -> !other.spec().path("mode").asText().equals("Continuous"))
                .anyMatch(other -> other.status().activeRun() != null
                        || "Queued".equals(other.status().state())
                        || other.status().observedGeneration() != other.meta().generation());
    }

    boolean changedSince(List<Followed> followed) {
        return found.stream().anyMatch(other -> changes(other) > followed(other, followed));
    }

    /** A count never goes back, although a cache may. */
    List<Followed> seenAfter(List<Followed> followed) {
        return Stream.concat(
                        found.stream()
                                .map(other -> new Followed(
                                        other.meta().name(),
                                        other.meta().uid(),
                                        Math.max(changes(other), followed(other, followed)))),
                        followed.stream().filter(known -> missing().contains(known.name())))
                .sorted(Comparator.comparing(Followed::name))
                .toList();
    }

    private static long changes(Pipeline other) {
        return requireNonNullElse(other.status().changes(), 0L);
    }

    private static long followed(Pipeline other, List<Followed> followed) {
        return followed.stream()
                .filter(known -> known.uid().equals(other.meta().uid()))
                .mapToLong(Followed::changes)
                .max()
                .orElse(0);
    }
}
