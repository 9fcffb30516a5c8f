package dev.medallion.engine.transform.stream;

import dev.medallion.engine.spark.streaming.CheckpointRef;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** The folder with one table's checkpoints. */
public record Checkpoints(Path folder, Configuration hadoop) {
    /** Whether the checkpoint's state is still there. */
    public boolean has(CheckpointRef checkpoint) {
        try {
            return files().exists(new Path(of(checkpoint), "commits/" + checkpoint.batch()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path of(CheckpointRef checkpoint) {
        return new Path(folder, checkpoint.generation());
    }

    /** Forgets the batches that the table never published, the latest first so that a crash leaves no gap. */
    void rewind(CheckpointRef checkpoint) throws IOException {
        for (String log : List.of("commits", "offsets")) {
            List<Path> later = list(new Path(of(checkpoint), log)).stream()
                    .filter(entry ->
                            entry.getName().matches("\\d+") && Long.parseLong(entry.getName()) > checkpoint.batch())
                    .sorted(Comparator.comparing((Path entry) -> Long.parseLong(entry.getName()))
                            .reversed())
                    .toList();
            for (Path entry : later) {
                files().delete(entry, false);
            }
        }
    }

    /** Deletes every generation but the checkpoint's. */
    public void keepOnly(Optional<CheckpointRef> checkpoint) throws IOException {
        for (Path generation : list(folder)) {
            if (checkpoint
                    .filter(kept -> kept.generation().equals(generation.getName()))
                    .isEmpty()) {
                files().delete(generation, true);
            }
        }
    }

    private List<Path> list(Path parent) throws IOException {
        return files().exists(parent)
                ? Arrays.stream(files().listStatus(parent))
                        .map(FileStatus::getPath)
                        .toList()
                : List.of();
    }

    private FileSystem files() throws IOException {
        return folder.getFileSystem(hadoop);
    }
}
