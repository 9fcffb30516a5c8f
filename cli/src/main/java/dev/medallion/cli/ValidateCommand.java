package dev.medallion.cli;

import dev.medallion.api.manifest.Manifest;
import dev.medallion.api.manifest.ManifestFile;
import dev.medallion.api.validation.ParameterRules;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "validate", description = "Check pipeline files, without Spark.")
final class ValidateCommand implements Callable<Integer> {
    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "YAML files. Resources of other kinds are passed over.")
    List<Path> files = new ArrayList<>();

    @Override
    public Integer call() {
        var errors = new ArrayList<String>();
        for (Path file : files) {
            Manifest manifest = ManifestFile.read(file, spec -> ParameterRules.unknown(spec, Set.of()));
            errors.addAll(manifest.errors());
            manifest.pipelines()
                    .forEach(pipeline ->
                            command.commandLine().getOut().println(file + ": " + pipeline.name() + " is valid"));
        }
        if (!errors.isEmpty()) {
            throw new Refusal(errors);
        }
        return ExitCode.DONE;
    }
}
