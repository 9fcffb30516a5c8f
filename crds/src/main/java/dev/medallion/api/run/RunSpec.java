package dev.medallion.api.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One execution of a pipeline. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RunSpec(
        @JsonPropertyDescription("The name of a MedallionPipeline in this namespace.") @Required
        String pipeline,

        @JsonPropertyDescription("Values that override the pipeline's parameters.")
        Map<String, String> parameters,

        @JsonPropertyDescription(
                "The logical time of the run, such as 2026-03-01T00:00:00Z. Default: when it was created.")
        @Nullable
        String runTime,

        @JsonPropertyDescription(
                "Build only these tables and what they read. With + after its name, also what reads the table.")
        List<String> tables,

        @JsonPropertyDescription("Rebuild these tables and what reads them.")
        List<String> fullRefresh,

        @JsonPropertyDescription(
                "Forget a file, erase rows, restore the lake or drop a table, in place of building tables.")
        @Nullable
        RunAction action,

        @JsonPropertyDescription("Stops the run. The only field that can be edited.") @Default("false")
        boolean cancel) {}
