package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Map;

/** The Python code that a pipeline's tables share. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record PythonSpec(
        @JsonPropertyDescription(
                "Source code by module name, such as features or shop.prices. In a project each is a .py file.")
        Map<String, String> modules,

        @JsonPropertyDescription("UDFs, each as module.name, that SQL may call by name.")
        List<String> functions,

        @JsonPropertyDescription(
                "Packages as pip takes them, such as scikit-learn==1.7.2. A laptop installs them; on a cluster the image must have them.")
        List<String> requirements) {
    public static final PythonSpec NONE = new PythonSpec(Map.of(), List.of(), List.of());

    public static String moduleOf(String function) {
        return function.substring(0, Math.max(0, function.lastIndexOf('.')));
    }

    public static String nameOf(String function) {
        return function.substring(function.lastIndexOf('.') + 1);
    }
}
