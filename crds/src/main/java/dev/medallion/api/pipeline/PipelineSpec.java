package dev.medallion.api.pipeline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.unit.TimeSpan;
import io.fabric8.crd.generator.annotation.SchemaFrom;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.kubernetes.api.model.EnvFromSource;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a pipeline computes, and when and where it runs. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record PipelineSpec(
        @JsonPropertyDescription("Where the tables are stored.") @Required
        LakeSpec lake,

        @JsonPropertyDescription(
                "Strings, written ${name} in paths and options and :name in SQL and expressions. Built in: run_id, run_time and run_date.")
        Map<String, String> parameters,

        @JsonPropertyDescription("Environment variables of driver and executors, as on a container.")
        @SchemaFrom(type = JsonNode[].class)
        List<EnvVar> env,

        @JsonPropertyDescription(
                "Secrets and ConfigMaps that give driver and executors environment variables, as on a container.")
        @SchemaFrom(type = JsonNode[].class)
        List<EnvFromSource> envFrom,

        @JsonPropertyDescription("Volumes of driver and executors, as on a pod.") @SchemaFrom(type = JsonNode[].class)
        List<Volume> volumes,

        @JsonPropertyDescription(
                "Where driver and executors mount the volumes, as on a container. Relative paths in the pipeline start from /pipeline.")
        @SchemaFrom(type = JsonNode[].class)
        List<VolumeMount> volumeMounts,

        @JsonPropertyDescription(
                "Triggered: each run processes what is there and ends. Continuous: one long-lived run keeps the tables current.")
        @Default("Triggered")
        Mode mode,

        @JsonPropertyDescription(
                "Continuous: the least time from the start of one batch to that of the next. Default: 2s.")
        @Pattern(TimeSpan.PATTERN)
        @Nullable
        TimeSpan batchInterval,

        @JsonPropertyDescription(
                "When runs start. Without it, the pipeline runs once when applied, and again when what it computes changes.")
        @Nullable
        Schedule schedule,

        @JsonPropertyDescription(
                "Pipelines of this namespace. A run starts when one of them has changed a table and none is running.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        @Size(max = 50)
        List<String> after,

        @JsonPropertyDescription("Channels to post to when the pipeline fails, recovers, goes stale or succeeds.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        @JsonProperty("notify")
        @Size(max = 10)
        List<Notify> notifications,

        @JsonPropertyDescription("Which of forget, erase, restore and drop a MedallionRun may do. Default: none.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<RunAction.Type> allowActions,

        @JsonPropertyDescription("Start no new run.") @Default("false")
        boolean suspend,

        @JsonPropertyDescription("How a failed attempt is retried.") @Default("{}")
        Retry retry,

        @JsonPropertyDescription("The longest a whole run may take, such as 2h.") @Pattern(TimeSpan.PATTERN) @Nullable
        TimeSpan timeout,

        @JsonPropertyDescription("The longest wait for a driver, or a first executor, to start.")
        @Default("10m")
        @Pattern(TimeSpan.PATTERN)
        TimeSpan startTimeout,

        @JsonPropertyDescription(
                "The longest acceptable time since the last success. Beyond it the Fresh condition is false.")
        @Pattern(TimeSpan.PATTERN)
        @Nullable
        TimeSpan freshness,

        @JsonPropertyDescription("How many finished runs are kept.") @Default("{}")
        History history,

        @JsonPropertyDescription("The runtime image. Default: the chart's.") @Nullable
        String image,

        @JsonPropertyDescription("The drivers' service account. Default: the chart's.") @Nullable
        String serviceAccountName,

        @JsonPropertyDescription("A Kueue LocalQueue, which then admits the driver and each executor.")
        @Pattern("^[a-z0-9]([-a-z0-9.]{0,61}[a-z0-9])?$")
        @Nullable
        String queue,

        @JsonPropertyDescription("The driver pod.") @Default("{}")
        Driver driver,

        @JsonPropertyDescription("The executor pods.") @Default("{}")
        Executors executors,

        @JsonPropertyDescription("Spark settings. They win over the engine's defaults.")
        Map<String, String> sparkConf,

        @JsonPropertyDescription(
                "Extra jars with custom steps, SQL functions or drivers: paths, or maven:group:artifact:version.")
        List<String> jars,

        @JsonPropertyDescription("Modules, UDFs and packages for tables and steps that are written in Python.")
        @Nullable
        PythonSpec python,

        @JsonPropertyDescription(
                "Globs of .sql, .py and .yaml files that each define a table or a Python module, from the pipeline's folder. Only the medallion command reads them: apply the output of medallion render.")
        @Nullable
        List<String> include,

        @JsonPropertyDescription("Delta or Iceberg tables of others, read in place as external.<name>.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        @Size(max = PipelineSpec.MAX_TABLES)
        List<ExternalTable> external,

        @JsonPropertyDescription("Tables of data as it arrived.") @Size(max = PipelineSpec.MAX_TABLES)
        List<TableSpec> bronze,

        @JsonPropertyDescription("Cleaned tables. They read bronze and silver.") @Size(max = PipelineSpec.MAX_TABLES)
        List<TableSpec> silver,

        @JsonPropertyDescription("Tables for reports. They read any layer.") @Size(max = PipelineSpec.MAX_TABLES)
        List<TableSpec> gold) {
    public static final int MAX_TABLES = 2000;
    public static final String RENDER_FIRST =
            "the cluster cannot read a project's files; use: medallion render FILE | kubectl apply -f -";

    public enum Mode {
        @JsonProperty("Triggered")
        TRIGGERED,
        @JsonProperty("Continuous")
        CONTINUOUS
    }

    public List<TableSpec> layer(Layer layer) {
        return switch (layer) {
            case BRONZE -> bronze;
            case SILVER -> silver;
            case GOLD -> gold;
        };
    }

    /** This spec for a run that processes what is there and ends. */
    public PipelineSpec triggered() {
        ObjectNode json = ApiJson.MAPPER.valueToTree(this);
        return ApiJson.MAPPER.convertValue(json.put("mode", "Triggered"), PipelineSpec.class);
    }

    public Optional<ExternalTable> external(String fullName) {
        return external.stream()
                .filter(table -> table.fullName().equals(fullName))
                .findFirst();
    }

    /** The jars that are no Maven coordinates. */
    public List<String> jarPaths() {
        return jars.stream()
                .filter(jar -> !jar.startsWith(MavenCoordinate.PREFIX))
                .toList();
    }

    public PythonSpec pythonOrNone() {
        return python == null ? PythonSpec.NONE : python;
    }

    public boolean usesPython() {
        return !pythonOrNone().functions().isEmpty()
                || Stream.of(bronze, silver, gold)
                        .flatMap(List::stream)
                        .anyMatch(table -> table.python() != null
                                || table.steps().stream().anyMatch(step -> step.python() != null));
    }

    public boolean runsContinuously() {
        return mode == Mode.CONTINUOUS;
    }

    /** The zone in which {@code run_date} is taken. */
    public ZoneId zone() {
        return schedule == null ? ZoneOffset.UTC : ZoneId.of(schedule.timeZone());
    }
}
