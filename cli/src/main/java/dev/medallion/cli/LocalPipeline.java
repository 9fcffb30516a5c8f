package dev.medallion.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.manifest.Manifest;
import dev.medallion.api.manifest.ManifestFile;
import dev.medallion.api.manifest.PipelineDocument;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.engine.scope.RunValues;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name a pipeline on this machine. */
final class LocalPipeline {
    @Parameters(
            index = "0",
            paramLabel = "FILE",
            description = "The pipeline. Its relative paths start from its folder.")
    Path file = Path.of("");

    @Option(names = "--pipeline", paramLabel = "NAME", description = "Which pipeline, if the file has several.")
    @Nullable
    String name;

    @Option(names = "--lake", paramLabel = "DIR", description = "Use this lake instead of lake.path.")
    @Nullable
    String lake;

    @Option(names = "--param", paramLabel = "NAME=VALUE", description = "Set a parameter.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(
            names = "--run-time",
            paramLabel = "TIME",
            description =
                    "The moment that the run stands for, such as 2026-03-01 or 2026-03-01T06:00:00Z. Default: now.")
    @Nullable
    String runTime;

    RunRequest request(List<String> tables, List<String> fullRefresh) {
        PipelineDocument pipeline = read();
        PipelineSpec spec = lake == null ? pipeline.spec() : withLake(pipeline.spec(), lake);
        String uid = UUID.randomUUID().toString();
        Instant time = runTime == null ? Instant.now().truncatedTo(ChronoUnit.MILLIS) : time(runTime, spec.zone());
        return new RunRequest(
                pipeline.name() + "-local-" + uid.substring(0, uid.indexOf('-')),
                uid,
                time,
                spec,
                parameters,
                tables,
                fullRefresh);
    }

    URI folder() {
        return file.toAbsolutePath().normalize().resolveSibling("").toUri();
    }

    /** This process's variables, over those to which the spec gives a plain value. */
    static Map<String, String> environment(PipelineSpec spec) {
        var environment = new HashMap<String, String>();
        spec.env().stream()
                .filter(variable -> variable.getValue() != null)
                .forEach(variable -> environment.put(variable.getName(), variable.getValue()));
        environment.putAll(System.getenv());
        return environment;
    }

    private PipelineDocument read() {
        Manifest manifest = ManifestFile.read(file);
        if (!manifest.errors().isEmpty()) {
            throw new Refusal(manifest.errors());
        }
        List<PipelineDocument> chosen = manifest.pipelines().stream()
                .filter(pipeline -> name == null || pipeline.name().equals(name))
                .toList();
        if (chosen.size() != 1) {
            throw new Refusal(file + " has the pipelines "
                    + manifest.pipelines().stream().map(PipelineDocument::name).collect(Collectors.joining(", "))
                    + "; choose one with --pipeline");
        }
        return chosen.get(0);
    }

    private static PipelineSpec withLake(PipelineSpec spec, String lake) {
        if (lake.isBlank()) {
            throw new Refusal("--lake is empty; give a folder");
        }
        ObjectNode json = ApiJson.MAPPER.valueToTree(spec);
        json.withObjectProperty("lake")
                .put(
                        "path",
                        RunValues.isUri(lake)
                                ? lake
                                : Path.of(lake).toAbsolutePath().normalize().toString());
        return ApiJson.MAPPER.convertValue(json, PipelineSpec.class);
    }

    /** A time without an offset is in the schedule's zone, so that a date given here is the run's {@code run_date}. */
    private static Instant time(String text, ZoneId zone) {
        String iso = text.strip().replace(' ', 'T');
        try {
            if (!iso.contains("T")) {
                return LocalDate.parse(iso).atStartOfDay(zone).toInstant();
            }
            return iso.matches(".*T.*[Z+-].*")
                    ? OffsetDateTime.parse(iso).toInstant()
                    : LocalDateTime.parse(iso).atZone(zone).toInstant();
        } catch (DateTimeParseException e) {
            throw new Refusal(
                    "--run-time: '" + text + "' is not a time; write it like 2026-03-01 or 2026-03-01T06:00:00Z");
        }
    }
}
