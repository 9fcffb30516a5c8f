package dev.medallion.cli.local;

import com.google.common.base.Suppliers;
import dev.medallion.api.manifest.Manifest;
import dev.medallion.api.manifest.ManifestFile;
import dev.medallion.api.manifest.PipelineDocument;
import dev.medallion.cli.terminal.Overlays;
import dev.medallion.cli.terminal.UsageException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name one pipeline of a file. */
public final class PipelineFile {
    @Parameters(
            index = "0",
            paramLabel = "FILE",
            description = "The pipeline. Its relative paths start from its folder.")
    Path file = Path.of("");

    @Option(names = "--pipeline", paramLabel = "NAME", description = "Which pipeline, if the file has several.")
    @Nullable
    String name;

    @Mixin
    Overlays overlays = new Overlays();

    private Supplier<PipelineDocument> document = Suppliers.memoize(this::readFiles);

    public Path path() {
        return file;
    }

    public URI folder() {
        return file.toAbsolutePath().normalize().resolveSibling("").toUri();
    }

    public PipelineDocument read() {
        return document.get();
    }

    /** Reads the files again, for this and later calls. */
    PipelineDocument reread() {
        document = Suppliers.memoize(this::readFiles);
        return read();
    }

    private PipelineDocument readFiles() {
        Manifest manifest = ManifestFile.read(file, overlays.files, spec -> List.of());
        if (!manifest.errors().isEmpty()) {
            throw new UsageException(manifest.errors());
        }
        List<PipelineDocument> chosen = manifest.pipelines().stream()
                .filter(pipeline -> name == null || pipeline.name().equals(name))
                .toList();
        if (chosen.size() != 1) {
            throw new UsageException(file + " has the pipelines "
                    + manifest.pipelines().stream().map(PipelineDocument::name).collect(Collectors.joining(", "))
                    + "; choose one with --pipeline");
        }
        return chosen.get(0);
    }
}
