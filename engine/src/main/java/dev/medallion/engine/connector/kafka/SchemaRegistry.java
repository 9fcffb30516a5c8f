package dev.medallion.engine.connector.kafka;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.ReaderOptions;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A client of the REST protocol that Confluent's registry, Karapace, Redpanda and Apicurio share. It only reads. */
final class SchemaRegistry {
    private static final String URL = "schema.registry.url";
    private static final String LOGIN = "basic.auth.credential";
    private static final String TOKEN = "bearer.auth.token";
    private static final Duration TIMEOUT = Duration.ofSeconds(20);
    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();

    /** The form of a Protobuf schema that needs no compiler. */
    private static final String SERIALIZED = "?format=serialized";

    private final ReaderOptions options;
    private final String url;

    @JsonIgnoreProperties(ignoreUnknown = true)
    record Registered(int id, @Nullable String schemaType, String schema, List<Reference> references) {}

    @JsonIgnoreProperties(ignoreUnknown = true)
    record Reference(String name, String subject, int version) {}

    SchemaRegistry(KafkaOptions given) {
        options = given.given();
        url = options.text(URL)
                .filter(text -> text.matches("https?://[^/@\\s]+(/\\S*)?"))
                .orElseThrow(() -> ReaderOptions.invalid(
                        URL, "must be the registry's address, such as https://registry:8081; a login goes in " + LOGIN))
                .replaceFirst("/+$", "");
    }

    Optional<Registered> byId(int id) {
        return schema("/schemas/ids/" + id);
    }

    Optional<Registered> version(String subject, String version) {
        return schema("/subjects/"
                + URLEncoder.encode(subject, StandardCharsets.UTF_8).replace("+", "%20") + "/versions/" + version);
    }

    Registered of(Reference reference) {
        return version(reference.subject(), String.valueOf(reference.version()))
                .orElseThrow(() -> TableFailure.input(this + " has lost version " + reference.version() + " of "
                        + reference.subject() + ", which another schema refers to; register it again"));
    }

    private Optional<Registered> schema(String path) {
        return get(path)
                .flatMap(found -> "PROTOBUF".equals(found.schemaType()) ? get(path + SERIALIZED) : Optional.of(found));
    }

    private Optional<Registered> get(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + path)).timeout(TIMEOUT);
        options.text(LOGIN)
                .ifPresent(login -> request.header(
                        "Authorization",
                        "Basic " + Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8))));
        options.text(TOKEN).ifPresent(token -> request.setHeader("Authorization", "Bearer " + token.strip()));
        try {
            HttpResponse<String> answer = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return switch (answer.statusCode()) {
                case 200 -> Optional.of(ApiJson.MAPPER.readValue(answer.body(), Registered.class));
                case 404 -> Optional.empty();
                case 401, 403 ->
                    throw new TableFailure(
                            Reason.ACCESS_DENIED,
                            this + " denies access; correct " + LOGIN + " or " + TOKEN + " in source.options");
                default ->
                    throw new TableFailure(
                            Reason.UNREACHABLE,
                            this + " answers with status " + answer.statusCode() + "; check it, and source.options."
                                    + URL);
            };
        } catch (IOException e) {
            throw new TableFailure(
                    Reason.UNREACHABLE,
                    this + " does not answer as a registry; check that it runs, and source.options." + URL,
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    @Override
    public String toString() {
        return "the schema registry at " + url;
    }
}
