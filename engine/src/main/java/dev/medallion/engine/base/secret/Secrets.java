package dev.medallion.engine.base.secret;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The texts that must not be shown, each with what stands in for it. */
public final class Secrets {
    private static final int MIN_LENGTH = 4;
    private static final String HIDDEN = "(hidden)";
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{env:([^}]*)}");
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(?i).*(password|secret|secret[._-]?(access[._-]?)?key|token|credential|api[._-]?key|(storage|account)[._]key|jaas\\.config)");
    private static final Pattern INSIDE_TEXT =
            Pattern.compile("(?i)password\\s*=\\s*(?:\"([^\"]+)\"|'([^']+)'|([^&;\\s]+))|://[^/:@\\s]+:([^/@\\s]+)@");

    // The longest first, so that no part of one is left beside the stand-in of another.
    private final Map<String, String> standIns =
            new TreeMap<>(Comparator.comparingInt(String::length).reversed().thenComparing(Comparator.naturalOrder()));

    /** The variables that the spec names, and whatever else it or the environment calls a password. */
    public static Secrets of(PipelineSpec spec, Map<String, String> environment) {
        Secrets secrets = ofVariables(variables(spec), environment);
        secrets.addFrom("", ApiJson.MAPPER.valueToTree(spec));
        return secrets;
    }

    public static Secrets ofVariables(Set<String> named, Map<String, String> environment) {
        var secrets = new Secrets();
        environment.forEach((name, value) -> {
            if (named.contains(name) || SECRET_NAME.matcher(name).matches()) {
                secrets.add(value, "${env:" + name + "}");
            }
        });
        return secrets;
    }

    /** The names in each {@code ${env:NAME}} of the spec. */
    public static Set<String> variables(PipelineSpec spec) {
        return VARIABLE.matcher(ApiJson.write(spec))
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private void addFrom(String name, JsonNode value) {
        if (value.isTextual()
                && !value.asText().contains("${")
                && SECRET_NAME.matcher(name).matches()) {
            add(value.asText(), HIDDEN);
        } else if (value.isTextual() && (name.equalsIgnoreCase("url") || name.equals("uri") || name.equals("path"))) {
            addInside(value.asText(), HIDDEN);
        }
        // A rename step's keys are column names, and a column may well be called password.
        if (!name.equals("steps")) {
            value.properties().forEach(field -> addFrom(field.getKey(), field.getValue()));
            if (value.isArray()) {
                value.forEach(item -> addFrom(name, item));
            }
        }
    }

    private void add(String secret, String standIn) {
        if (secret.strip().length() >= MIN_LENGTH) {
            // A log is scrubbed line by line.
            secret.lines()
                    .map(String::strip)
                    .filter(line -> line.length() >= MIN_LENGTH)
                    .forEach(line -> standIns.putIfAbsent(line, standIn));
            standIns.putIfAbsent(URLEncoder.encode(secret, StandardCharsets.UTF_8), standIn);
            addInside(secret, standIn);
        }
    }

    private void addInside(String text, String standIn) {
        INSIDE_TEXT
                .matcher(text)
                .results()
                .flatMap(match -> IntStream.rangeClosed(1, match.groupCount()).mapToObj(match::group))
                .filter(password -> password != null && password.length() >= MIN_LENGTH && !password.contains("${"))
                .forEach(password -> standIns.putIfAbsent(password, standIn));
    }

    public String redact(String text) {
        String safe = text;
        for (var secret : standIns.entrySet()) {
            safe = safe.replace(secret.getKey(), secret.getValue());
        }
        return safe;
    }
}
