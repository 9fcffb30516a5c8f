package dev.medallion.cli.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Finds where today's JSON Schema refuses, drops or fills in a value otherwise than a released one. */
final class SchemaChanges {
    private SchemaChanges() {}

    static List<String> breaking(JsonNode released, JsonNode today) {
        var found = new ArrayList<String>();
        compare("", released, today, found);
        return found;
    }

    private static void compare(String path, JsonNode released, JsonNode today, List<String> found) {
        if (today.isMissingNode()) {
            found.add(path + " is gone");
            return;
        }
        Set<String> keywords = new TreeSet<>();
        released.fieldNames().forEachRemaining(keywords::add);
        today.fieldNames().forEachRemaining(keywords::add);
        for (String keyword : keywords) {
            JsonNode was = released.path(keyword);
            JsonNode is = today.path(keyword);
            if (keyword.equals("properties")) {
                was.properties()
                        .forEach(field ->
                                compare(path + "." + field.getKey(), field.getValue(), is.path(field.getKey()), found));
            } else if (Set.of("items", "additionalProperties").contains(keyword) && was.isObject() && !is.isBoolean()) {
                compare(path + "[]", was, is, found);
            } else if (!allowsAsMuch(keyword, was, is, released.path("properties"))) {
                found.add("%s: %s was <%s> and is <%s>".formatted(path, keyword, was, is));
            }
        }
    }

    private static boolean allowsAsMuch(String keyword, JsonNode was, JsonNode is, JsonNode releasedFields) {
        boolean lifted = is.isMissingNode();
        return switch (keyword) {
            case "description" -> true;
            case "enum" -> lifted || (was.isArray() && elements(is).containsAll(elements(was)));
            case "required" -> elements(was).containsAll(elements(is));
            case "minimum", "minLength", "minItems" -> lifted || (was.isNumber() && is.asDouble() <= was.asDouble());
            case "maximum", "maxLength", "maxItems" -> lifted || (was.isNumber() && is.asDouble() >= was.asDouble());
            case "pattern", "format", "uniqueItems" -> lifted || is.equals(was);
            case "x-kubernetes-validations" ->
                is.findValuesAsText("rule").stream()
                        .allMatch(rule -> freezesNewField(rule, releasedFields)
                                || was.findValuesAsText("rule").stream()
                                        .anyMatch(old -> old.equals(rule) || hasMoreChoices(old, rule)));
            default -> is.equals(was);
        };
    }

    static List<JsonNode> elements(JsonNode array) {
        return array.valueStream().toList();
    }

    /** Whether both rules ask for exactly one of some fields, and the new one has all that the old one has. */
    private static boolean hasMoreChoices(String old, String rule) {
        return !choices(old).isEmpty() && choices(rule).containsAll(choices(old));
    }

    private static List<String> choices(String rule) {
        String rest = rule.replaceAll("has\\(self\\.\\w+\\)", "");
        return rest.matches("\\[(, )*]\\.exists_one\\(x, x\\)|\\( \\? 1 : 0\\)( \\+ \\( \\? 1 : 0\\))* == 1")
                ? Pattern.compile("self\\.\\w+")
                        .matcher(rule)
                        .results()
                        .map(found -> found.group())
                        .toList()
                : List.of();
    }

    /** Whether the rule only forbids edits of a field that no released resource has. */
    private static boolean freezesNewField(String rule, JsonNode releasedFields) {
        String field = rule.replaceFirst("^has\\(self\\.(\\w+)\\).*", "$1");
        return !releasedFields.has(field)
                && rule.equals(
                        "has(self.F) ? has(oldSelf.F) && self.F == oldSelf.F : !has(oldSelf.F)".replace("F", field));
    }
}
