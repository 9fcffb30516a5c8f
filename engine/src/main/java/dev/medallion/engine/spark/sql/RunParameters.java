package dev.medallion.engine.spark.sql;

import dev.medallion.api.graph.Template;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.secret.Secrets;
import dev.medallion.engine.spark.SessionSettings;
import java.net.URI;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Literal$;

/** The parameters and environment of one run. */
public final class RunParameters {

    private final Map<String, String> parameters = new TreeMap<>();
    private final Map<String, String> environment;
    private final Secrets secrets;
    private final Path baseFolder;

    public RunParameters(RunRequest request, URI baseFolder, Map<String, String> environment) {
        this(request, new Path(baseFolder), environment, Secrets.of(request.spec(), environment));
    }

    private RunParameters(RunRequest request, Path baseFolder, Map<String, String> environment, Secrets secrets) {
        this.environment = environment;
        this.secrets = secrets;
        this.baseFolder = baseFolder;
        parameters.putAll(request.spec().parameters());
        parameters.putAll(request.parameters());
        parameters.put("run_id", request.name());
        parameters.put("run_time", request.runTime().toString());
        parameters.put(
                "run_date",
                LocalDate.ofInstant(request.runTime(), request.spec().zone()).toString());
    }

    /** The values of one batch of this run. */
    public RunParameters of(RunRequest batch) {
        return new RunParameters(batch, baseFolder, environment, secrets);
    }

    public Map<String, String> environment() {
        return environment;
    }

    /** The value of a parameter or of {@code env:NAME}, if it has one. */
    public Optional<String> lookUp(String name) {
        return Optional.ofNullable(
                name.startsWith(Template.ENVIRONMENT_PREFIX)
                        ? environment.get(name.substring(Template.ENVIRONMENT_PREFIX.length()))
                        : parameters.get(name));
    }

    String text(String name) {
        return lookUp(name)
                .orElseThrow(() -> TableFailure.definition(
                        name.startsWith(Template.ENVIRONMENT_PREFIX)
                                ? "${" + name + "} is not set; set the variable, on a cluster with env or envFrom"
                                : "unknown parameter '" + name + "'; " + DidYouMean.hint(name, parameters.keySet())));
    }

    /** A parameter as SQL sees it: a value, never part of the query's text. */
    Literal literal(String name) {
        return Literal$.MODULE$.apply(
                switch (name) {
                    case "run_time" -> Instant.parse(text(name));
                    case "run_date" -> LocalDate.parse(text(name));
                    default -> text(name);
                });
    }

    public String fill(String template) {
        return Template.fill(template, this::text);
    }

    public Map<String, String> fill(Map<String, String> templates) {
        var filled = new TreeMap<String, String>();
        templates.forEach((key, template) -> filled.put(key, fill(template)));
        return filled;
    }

    /** A path with its placeholders filled in, starting from the pipeline's folder if it is relative. */
    public Path path(String template) {
        String text = fill(template).replaceFirst("^s3://", "s3a://");
        if (text.isBlank()) {
            throw TableFailure.definition(
                    "the path '" + template + "' is empty once its parameters are filled in; give them a value");
        }
        // Hadoop would take what precedes a colon in a relative path for a scheme.
        return isUri(text) ? new Path(text) : new Path(baseFolder, new Path(null, null, text));
    }

    /** Whether a path starts with a scheme. */
    public static boolean isUri(String path) {
        return path.matches("[A-Za-z][\\w+.-]*:/.*");
    }

    /** With the built-in ones. */
    public Map<String, String> parameters() {
        return Collections.unmodifiableMap(parameters);
    }

    public Path baseFolder() {
        return baseFolder;
    }

    /** Differs when the file does, or a file of the folder. A file on another machine goes by its size and time. */
    String fileDigest(String file) {
        Path path = isUri(file)
                ? new Path(file.replaceFirst("^s3://", "s3a://"))
                : new Path(baseFolder, new Path(null, null, file));
        return FileDigest.of(path, SessionSettings.hadoop(SparkSession.active()));
    }

    public String redact(String message) {
        return secrets.redact(message);
    }
}
