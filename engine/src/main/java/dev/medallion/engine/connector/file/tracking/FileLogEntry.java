package dev.medallion.engine.connector.file.tracking;

import dev.medallion.engine.connector.file.io.SourceFile;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One ingested file.
 *
 * @param name where it was last seen
 * @param fromLake the way there from the lake, which stays the same when a project moves together with its lake
 * @param ingestedAs the {@code _source_file} values of its rows; empty if it had none
 * @param run the run that last read it; null in version 1, which did not note it
 */
public record FileLogEntry(
        String name,
        String fromLake,
        long length,
        long modified,
        long checksum,
        List<String> ingestedAs,
        @Nullable String run) {
    public static FileLogEntry of(
            SourceFile file, Path lakeRoot, long checksum, List<String> ingestedAs, @Nullable String run) {
        return new FileLogEntry(
                file.name(), fromLake(file, lakeRoot), file.length(), file.modified(), checksum, ingestedAs, run);
    }

    static String fromLake(SourceFile file, Path lakeRoot) {
        URI lake = lakeRoot.toUri();
        URI target = file.path().toUri();
        if (!Objects.equals(lake.getScheme(), target.getScheme())
                || !Objects.equals(lake.getAuthority(), target.getAuthority())) {
            return file.name();
        }
        List<String> from = List.of(lake.getPath().split("/"));
        List<String> to = List.of(target.getPath().split("/"));
        int shared = 0;
        while (shared < from.size() && shared < to.size() && from.get(shared).equals(to.get(shared))) {
            shared++;
        }
        return "../".repeat(from.size() - shared) + String.join("/", to.subList(shared, to.size()));
    }
}
