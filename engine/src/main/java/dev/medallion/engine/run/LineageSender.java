package dev.medallion.engine.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.api.run.RunReport;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import io.openlineage.client.OpenLineage;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Posts a run's OpenLineage events to the receiver that the environment names. Nothing here can fail the run. */
final class LineageSender {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration PATIENCE_PER_EVENT = Duration.ofMillis(50);
    private static final int TRIES = 3;
    private static final ObjectMapper JSON =
            ApiJson.MAPPER.copy().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

    private final RunContext run;
    private final LineageEvents events;
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();

    private LineageSender(RunContext run, Instant start) {
        this.run = run;
        events = new LineageEvents(
                run,
                variable(run, "NAMESPACE").orElse("medallion"),
                variable(run, "JOB_NAME").orElse(run.lake().root().getName()),
                start);
    }

    /** Empty if there is no receiver, or the run builds no table of production. */
    static Optional<LineageSender> of(RunContext run, Instant start) {
        return variable(run, "URL")
                .filter(any -> run.request().action() == null && run.deferral().isEmpty())
                .map(any -> new LineageSender(run, start));
    }

    private static Optional<String> variable(RunContext run, String name) {
        return Optional.ofNullable(run.values().environment().get("OPENLINEAGE_" + name))
                .map(String::strip)
                .filter(value -> !value.isEmpty());
    }

    void started() {
        send(() -> Stream.of(events.started()));
    }

    void ended(RunReport report) {
        send(() -> events.ended(report));
    }

    // The first failure ends it, so that a receiver that is down costs one timeout.
    private void send(Supplier<Stream<OpenLineage.RunEvent>> made) {
        int sent = 0;
        try {
            List<OpenLineage.RunEvent> all = made.get().toList();
            Instant limit = Instant.now().plus(PATIENCE).plus(PATIENCE_PER_EVENT.multipliedBy(all.size()));
            for (; sent < all.size(); sent++) {
                if (Instant.now().isAfter(limit) && sent < all.size() - 1) {
                    // The last one ends the pipeline's job, which would otherwise show as running for ever.
                    post(all.get(all.size() - 1));
                    throw new TableFailure(Reason.UNREACHABLE, "the receiver is too slow");
                }
                post(all.get(sent));
            }
        }
        // Spark's exceptions are checked ones that its methods do not declare.
        catch (Exception e) {
            run.warnings()
                    .accept((sent == 0 ? "" : "Some ") + "OpenLineage events were not sent: "
                            + (e instanceof TableFailure
                                    ? e.getMessage()
                                    : e.getClass().getSimpleName()) + "; check OPENLINEAGE_URL and its receiver");
        }
    }

    // A receiver may have closed a connection that was kept for reuse. It takes an event twice without harm.
    private int status(HttpRequest request) throws IOException, InterruptedException {
        for (int tries = 1; ; tries++) {
            try {
                return client.send(request, HttpResponse.BodyHandlers.discarding())
                        .statusCode();
            } catch (IOException e) {
                if (tries == TRIES || e instanceof HttpTimeoutException) {
                    throw e;
                }
            }
        }
    }

    private void post(OpenLineage.RunEvent event) {
        String address = variable(run, "URL").orElseThrow().replaceFirst("/+$", "") + "/"
                + variable(run, "ENDPOINT").orElse("api/v1/lineage").replaceFirst("^/+", "");
        try {
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(address))
                    .timeout(TIMEOUT)
                    .header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString(run.values().redact(JSON.writeValueAsString(event))));
            variable(run, "API_KEY").ifPresent(key -> request.header("Authorization", "Bearer " + key));
            int status = status(request.build());
            if (status / 100 != 2) {
                throw new TableFailure(Reason.ERROR, "the receiver answers with status " + status);
            }
        } catch (IOException e) {
            throw new TableFailure(Reason.UNREACHABLE, "the receiver does not answer", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
