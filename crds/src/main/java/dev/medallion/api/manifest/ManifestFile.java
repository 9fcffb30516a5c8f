package dev.medallion.api.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.api.validation.ValidationError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the pipelines of a file. What it accepts, kubectl accepts with the same meaning once it is rendered. */
public final class ManifestFile {
    private static final String INCLUDE = "include";

    private final Path file;
    private final List<Path> overlayFiles;
    private final Function<PipelineSpec, List<ValidationError>> furtherRules;
    private final List<PipelineDocument> pipelines = new ArrayList<>();
    private final List<Overlay> overlays = new ArrayList<>();
    private final FileErrors errors = new FileErrors();
    private final Origins origins = new Origins();
    private final Set<String> names = new HashSet<>();

    private ManifestFile(
            Path file, List<Path> overlayFiles, Function<PipelineSpec, List<ValidationError>> furtherRules) {
        this.file = file;
        this.overlayFiles = overlayFiles;
        this.furtherRules = furtherRules;
    }

    public static Manifest read(Path file) {
        return read(file, List.of(), spec -> List.of());
    }

    /** Patches each pipeline with the overlays, in order, and holds each that is otherwise valid to the further rules. */
    public static Manifest read(
            Path file, List<Path> overlays, Function<PipelineSpec, List<ValidationError>> furtherRules) {
        return new ManifestFile(file, overlays, furtherRules).read();
    }

    private Manifest read() {
        Optional<YamlFile> yaml = YamlFile.read(file, errors);
        overlayFiles.forEach(overlay -> YamlFile.read(overlay, errors)
                .flatMap(patch -> patch.fields(origins, errors))
                .ifPresent(patch -> overlays.add(new Overlay(patch, origins, errors))));
        if (errors.count() == 0) {
            yaml.orElseThrow().documents().forEach(this::document);
        }
        if (pipelines.isEmpty() && errors.count() == 0) {
            errors.add(
                    Origin.wholeFile(file),
                    "there is no pipeline in this file; add a document with kind: " + ObjectMetaRules.KIND);
        }
        return new Manifest(List.copyOf(pipelines), errors.lines());
    }

    private void document(Document document) {
        JsonNode root = document.json();
        if (root.path("kind").asText().endsWith("List") && root.path("items").isArray()) {
            for (int i = 0; i < root.get("items").size(); i++) {
                resource(document, "items[" + i + "]", root.get("items").get(i));
            }
        } else {
            resource(document, "", root);
        }
    }

    private void resource(Document document, String path, JsonNode resource) {
        origins.addAll(file, document, path, resource);
        Function<String, Origin> origin =
                field -> origins.find(resource, new Origin(file, document.line(path), path, 0), field);
        if (ObjectMetaRules.isPipeline(resource)) {
            // What follows from a misread text or a missing table would only bury its cause.
            int earlier = errors.count();
            document.faults().stream()
                    .filter(fault -> fault.field().startsWith(path))
                    .forEach(fault -> errors.add(file, fault));
            if (errors.count() == earlier) {
                assemble((ObjectNode) resource);
            }
            if (errors.count() == earlier) {
                pipeline(resource, origin)
                        .forEach(problem ->
                                errors.add(origin.apply(problem.field()).at(problem.line()), problem.message()));
            }
        } else if (!resource.hasNonNull("kind") || !resource.hasNonNull("apiVersion")) {
            errors.add(
                    origin.apply(resource.hasNonNull("kind") ? "apiVersion" : "kind"),
                    "is required, as every document must be a Kubernetes resource; add it, or remove the document");
        }
    }

    /** Tables are included first, so that an overlay can change them. */
    private void assemble(ObjectNode resource) {
        int earlier = errors.count();
        if (resource.get("spec") instanceof ObjectNode spec) {
            Stream.concat(Stream.of(resource), overlays.stream().map(Overlay::patch))
                    .map(layer -> layer.path("spec"))
                    .filter(fields -> fields.has(INCLUDE))
                    .reduce((base, later) -> later)
                    .filter(fields -> fields.hasNonNull(INCLUDE))
                    .ifPresent(fields -> include(fields.get(INCLUDE), origins.of(fields, "." + INCLUDE), spec));
        }
        if (errors.count() == earlier) {
            overlays.forEach(overlay -> overlay.applyTo(resource));
        }
        if (resource.get("spec") instanceof ObjectNode spec) {
            spec.remove(INCLUDE);
        }
    }

    private void include(JsonNode globs, Origin origin, ObjectNode spec) {
        if (!globs.isArray()) {
            errors.add(origin, "is not a list; write it like [bronze, silver, gold]");
            return;
        }
        Set<Path> others = Stream.concat(Stream.of(file), overlayFiles.stream())
                .map(path -> path.toAbsolutePath().normalize())
                .collect(Collectors.toSet());
        new IncludedFiles(file.resolveSibling(""), others, origins, errors)
                .byTable(globs, new IncludedModules(spec, origins, errors)::add)
                .forEach(new IncludedTables(spec, origins, errors)::add);
    }

    private List<ValidationError> pipeline(JsonNode resource, Function<String, Origin> origin) {
        List<ValidationError> problems = new ArrayList<>(ObjectMetaRules.problems(resource));
        JsonNode metadata = resource.path("metadata");
        if (problems.isEmpty()
                && !names.add(metadata.path("namespace").asText() + "/"
                        + metadata.path("name").asText())) {
            problems.add(
                    new ValidationError("metadata.name", "an earlier pipeline in this file has this name; rename one"));
        }
        if (resource.hasNonNull("spec")) {
            SpecReader.Result<PipelineSpec> result = SpecReader.pipeline(resource.get("spec"));
            if (result instanceof SpecReader.Invalid<PipelineSpec> invalid) {
                problems.addAll(invalid.problems());
            } else if (result instanceof SpecReader.Valid<PipelineSpec> valid && problems.isEmpty()) {
                problems.addAll(furtherRules.apply(valid.spec()));
                if (problems.isEmpty()) {
                    pipelines.add(new PipelineDocument(resource, valid.spec(), origin));
                }
            }
        }
        return problems;
    }
}
