package dev.medallion.cli.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.manifest.PipelineDocument;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.cli.terminal.TableChoice;
import dev.medallion.cli.terminal.Times;
import dev.medallion.cli.terminal.UsageException;
import dev.medallion.engine.run.Engine;
import dev.medallion.engine.run.TableSelection;
import dev.medallion.engine.spark.sql.RunParameters;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The arguments that name a pipeline on this machine, its lake and its parameters. */
public final class LocalPipeline {
    @Spec(Spec.Target.MIXEE)
    CommandSpec command = CommandSpec.create();

    @Mixin
    PipelineFile file = new PipelineFile();

    @Option(names = "--lake", paramLabel = "DIR", description = "Use this lake instead of lake.path.")
    @Nullable
    String lake;

    @Option(names = "--param", paramLabel = "NAME=VALUE", description = "Set a parameter.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(
            names = "--run-time",
            paramLabel = "TIME",
            description = "The logical time of the run, such as 2026-03-01 or 2026-03-01T06:00:00Z. Default: now.")
    @Nullable
    String runTime;

    public String name() {
        return file.read().name();
    }

    /** The line for a failure, with the file and line of its table. */
    String error(Failure failure) {
        return "error: " + file.read().locate(failure.message());
    }

    public RunRequest request() {
        return unchecked(UnaryOperator.identity(), new TableChoice());
    }

    /** For a run, which needs a value for every parameter. */
    RunRequest request(UnaryOperator<PipelineSpec> adapt, TableChoice choice) {
        RunRequest request = unchecked(adapt, choice);
        List<ValidationError> problems = TableSelection.problems(request);
        if (!problems.isEmpty()) {
            throw new UsageException(problems.stream()
                    .map(problem -> problem.field().startsWith("spec.")
                            ? file.read().describe(problem)
                            : file.path() + ": " + problem)
                    .toList());
        }
        return request;
    }

    private RunRequest unchecked(UnaryOperator<PipelineSpec> adapt, TableChoice choice) {
        PipelineDocument pipeline = file.read();
        PipelineSpec spec = adapt.apply(lake == null ? pipeline.spec() : withLake(pipeline.spec(), lake));
        String uid = UUID.randomUUID().toString();
        Instant time = runTime == null
                ? Instant.now().truncatedTo(ChronoUnit.MILLIS)
                : Times.parse("--run-time", runTime, spec.zone());
        return new RunRequest(
                pipeline.name() + "-local-" + uid.substring(0, uid.indexOf('-')),
                uid,
                time,
                spec,
                parameters,
                choice.tables,
                choice.fullRefresh);
    }

    public Engine engine(RunRequest request, Consumer<Path> onSparkStart) {
        return EmbeddedSpark.engine(request.spec(), file.folder(), onSparkStart)
                .reportingTo(line -> command.commandLine().getErr().println("note: " + line));
    }

    private static PipelineSpec withLake(PipelineSpec spec, String lake) {

        ObjectNode json = ApiJson.MAPPER.valueToTree(spec);
        json.withObjectProperty("lake").put("path", lakePath("--lake", lake));
        return ApiJson.MAPPER.convertValue(json, PipelineSpec.class);
    }

    static String lakePath(String option, String given) {
        if (given.isBlank()) {
            throw new UsageException(option + " is empty; give a folder");
        }
        return RunParameters.isUri(given)
                ? given
                : Path.of(given).toAbsolutePath().normalize().toString();
    }
}
