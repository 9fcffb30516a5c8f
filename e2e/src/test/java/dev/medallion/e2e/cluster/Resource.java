package dev.medallion.e2e.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import java.util.stream.StreamSupport;

/** A resource, or a part of one, as the API server gave it. What is absent reads as empty. */
public record Resource(JsonNode json) {
    public String text(String pointer) {
        return json.at(pointer).asText();
    }

    public Instant time(String pointer) {
        return Instant.parse(text(pointer));
    }

    public List<Resource> list(String pointer) {
        return StreamSupport.stream(json.at(pointer).spliterator(), false)
                .map(Resource::new)
                .toList();
    }

    public String name() {
        return text("/metadata/name");
    }

    public String phase() {
        return text("/status/phase");
    }

    public boolean finished() {
        return !text("/status/completionTime").isEmpty();
    }

    public List<String> attemptReasons() {
        return list("/status/attempts").stream()
                .map(attempt -> attempt.text("/reason"))
                .toList();
    }

    public Resource condition(String type) {
        return entry("/status/conditions", "/type", type);
    }

    public String is(String conditionType) {
        return condition(conditionType).text("/status");
    }

    public Resource table(String name) {
        return entry("/status/tables", "/name", name);
    }

    private Resource entry(String list, String key, String value) {
        return list(list).stream()
                .filter(entry -> entry.text(key).equals(value))
                .findFirst()
                .orElse(new Resource(json.path("absent")));
    }
}
