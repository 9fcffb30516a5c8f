package dev.medallion.api.step;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.util.Map;

/** A step that is a Python function. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record PythonStep(
        @JsonPropertyDescription("As module.name. It is called as name(frame, options), and returns a DataFrame.")
        @Required
        String function,

        @JsonPropertyDescription("Passed to the function. ${name} is a parameter.")
        Map<String, String> options)
        implements StepKind {
    @Override
    public String key() {
        return "python";
    }

    @Override
    public Category category() {
        return Category.BLOCKING;
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
        return visitor.python(this);
    }

    @Override
    public boolean columnsDependOnRows() {
        return true;
    }
}
