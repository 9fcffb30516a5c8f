package dev.medallion.api.validation;

import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PythonSpec;
import dev.medallion.api.step.PythonStep;
import java.util.List;

/** Rules about a pipeline's Python that need no Python. */
final class PythonRules {
    private static final String DOTTED_NAME = "[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*";

    private PythonRules() {}

    static void check(List<ValidationError> problems, PythonSpec python, TableGraph graph) {
        var found = new ValidationErrors("spec.python", problems);
        python.modules()
                .keySet()
                .forEach(name -> found.at("modules." + name)
                        .require(
                                name.matches(DOTTED_NAME),
                                "is no name that Python can import; use letters, digits and underscores"));
        for (int i = 0; i < python.functions().size(); i++) {
            function(found.at("functions", i), python.functions().get(i), python);
        }
        found.at("functions")
                .requireDistinct(
                        python.functions().stream().map(PythonSpec::nameOf).toList());
        for (int i = 0; i < python.requirements().size(); i++) {
            found.at("requirements", i)
                    .require(
                            python.requirements().get(i).matches("[A-Za-z0-9][\\w.-]*\\s*([\\[(<>=!~;@].*)?")
                                    && !python.requirements().get(i).endsWith(".txt"),
                            "is no package; write one such as scikit-learn==1.7.2 in each entry");
        }
        for (TableNode table : graph.tables()) {
            for (int i = 0; i < table.spec().steps().size(); i++) {
                PythonStep step = table.spec().steps().get(i).python();
                if (step != null) {
                    function(
                            new ValidationErrors(table.field(), problems)
                                    .at("steps", i)
                                    .at("python.function"),
                            step.function(),
                            python);
                }
            }
        }
    }

    // With requirements, the module may be an installed one.
    private static void function(ValidationErrors found, String function, PythonSpec python) {
        String module = PythonSpec.moduleOf(function);
        if (!function.matches(DOTTED_NAME) || module.isEmpty()) {
            found.require(false, "is no function of a module; write it as module.name");
        } else {
            found.require(
                    python.modules().containsKey(module)
                            || !python.requirements().isEmpty(),
                    "unknown module '" + module + "'; "
                            + (python.modules().isEmpty()
                                    ? "add its file to include, or its source to python.modules"
                                    : DidYouMean.hint(module, python.modules().keySet())));
        }
    }
}
