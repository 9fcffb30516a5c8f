package dev.medallion.api.validation;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.medallion.api.json.ApiJson;
import io.fabric8.generator.annotation.Default;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** A field of an API record or of a Kubernetes type, under its JSON name. */
record Property(String name, JavaType type, Field field) {
    private static final Map<Class<?>, Map<String, Property>> KNOWN = new ConcurrentHashMap<>();

    static Map<String, Property> of(Class<?> owner) {
        return KNOWN.computeIfAbsent(owner, Property::declaredBy);
    }

    private static Map<String, Property> declaredBy(Class<?> owner) {
        var properties = new LinkedHashMap<String, Property>();
        for (Field field : owner.getDeclaredFields()) {
            JsonProperty renamed = field.getAnnotation(JsonProperty.class);
            if (!Modifier.isStatic(field.getModifiers()) && (owner.isRecord() || renamed != null)) {
                String name = renamed == null ? field.getName() : renamed.value();
                properties.put(name, new Property(name, ApiJson.MAPPER.constructType(field.getGenericType()), field));
            }
        }
        return Collections.unmodifiableMap(properties);
    }

    <A extends Annotation> Optional<A> annotation(Class<A> kind) {
        return Optional.ofNullable(field.getAnnotation(kind));
    }

    /** The value that the CRD gives the field when it is left out. */
    Optional<JsonNode> fallback() {
        return annotation(Default.class)
                .map(Default::value)
                .map(text -> type.isPrimitive() || text.equals("{}")
                        ? ApiJson.read(text, JsonNode.class)
                        : TextNode.valueOf(text));
    }
}
