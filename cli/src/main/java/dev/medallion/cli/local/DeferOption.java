package dev.medallion.cli.local;

import dev.medallion.engine.run.Engine;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that reads from production what a branch did not change. */
final class DeferOption {
    @Option(
            names = "--defer",
            paramLabel = "LAKE",
            description =
                    "Build only the tables that are defined otherwise than in LAKE, and their readers. Read the rest from LAKE, and never write there.")
    @Nullable
    String lake;

    Engine appliedTo(Engine engine) {
        return lake == null ? engine : engine.deferringTo(LocalPipeline.lakePath("--defer", lake));
    }
}
