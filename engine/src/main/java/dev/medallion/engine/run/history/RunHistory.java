package dev.medallion.engine.run.history;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.TableVersion;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file for each attempt of each run, named by its start. No table's rows depend on them, so a fault here fails no run. */
public record RunHistory(FileSystem files, LakePaths lake) {
    private static final Logger LOG = LoggerFactory.getLogger(RunHistory.class);

    public RunHistory(Lake lake) {
        this(lake.files() instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : lake.files(), lake);
    }

    private Path folder() {
        return new Path(lake.lockFile().getParent(), "history");
    }

    /** All that release 0.1.0 kept. */
    private Path lastRunOfFormat1() {
        return new Path(lake.lockFile().getParent(), "last-run.json");
    }

    /** Replaces an earlier record of the same attempt. */
    public void record(RunRecord run) {
        try {
            write(
                    new Path(folder(), "%015d-%s.json".formatted(run.start().toEpochMilli(), Digest.of(run.name()))),
                    run);
        } catch (IOException | FSError e) {
            LOG.warn("Cannot record this run in the lake's history", e);
        }
    }

    private void write(Path file, RunRecord run) throws IOException {
        try (OutputStream out = files.create(file, true)) {
            out.write(ApiJson.write(run).getBytes(StandardCharsets.UTF_8));
        }
    }

    /** Each is read only when the stream gets to it. */
    public Stream<RunRecord> newestFirst() {
        return paths().stream().map(this::read).filter(Optional::isPresent).map(Optional::get);
    }

    private List<Path> paths() {
        Stream<Path> runs;
        try {
            runs = Stream.of(files.listStatus(folder(), file -> file.getName().matches("\\d{15}-.*\\.json")))
                    .map(FileStatus::getPath)
                    .sorted(Comparator.comparing(Path::getName).reversed());
        } catch (FileNotFoundException e) {
            runs = Stream.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Stream.concat(runs, Stream.of(lastRunOfFormat1())).toList();
    }

    private Optional<RunRecord> read(Path file) {
        try (InputStream in = files.open(file)) {
            return Optional.of(ApiJson.MAPPER.readValue(in, RunRecord.class));
        } catch (FileNotFoundException | JsonProcessingException | EOFException absentOrTorn) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Map<String, TableVersion> latestVersions() {
        return newestFirst()
                .map(RunRecord::versions)
                .filter(versions -> !versions.isEmpty())
                .findFirst()
                .orElse(Map.of());
    }

    /** The record that has the tables as the named run left them. */
    public RunRecord leftBy(String name) {
        RunRecord run = newestFirst()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> TableFailure.definition(
                        "the lake has no record of a run '" + name + "'; medallion history lists those that it has"));
        if (run.versions().isEmpty() && !run.wasIdle()) {
            throw TableFailure.input("the run " + name + " did not record the tables as it left them; choose another");
        }
        return run.versions().isEmpty() ? at(run.start()) : run;
    }

    /** The record of the last run that had ended by then. */
    public RunRecord at(Instant time) {
        return newestFirst()
                .filter(run ->
                        !run.versions().isEmpty() && !requireNonNull(run.end()).isAfter(time))
                .findFirst()
                .orElseThrow(() -> TableFailure.definition("the lake has no record of a run that had ended by " + time
                        + "; medallion history lists those that it has"));
    }

    /** The last record of the tables' versions stays, however old it is. */
    public void expire(Duration retention) {
        try {
            String oldest =
                    "%015d".formatted(Math.max(0, Instant.now().minus(retention).toEpochMilli()));
            List<Path> all = paths();
            if (all.stream().anyMatch(file -> file.getName().compareTo(oldest) < 0)) {
                for (Path file : all.stream()
                        .dropWhile(each -> read(each)
                                .filter(run -> !run.versions().isEmpty())
                                .isEmpty())
                        .skip(1)
                        .filter(each -> each.getName().compareTo(oldest) < 0)
                        .toList()) {
                    files.delete(file, false);
                }
            }
        } catch (IOException | UncheckedIOException e) {
            LOG.warn("Cannot delete old records of the lake's history", e);
        }
    }

    /** Takes out all that can quote a row. A torn record goes whole. */
    public void removeValues() throws IOException {
        for (Path file : paths()) {
            Optional<RunRecord> run = read(file);
            if (run.isEmpty()) {
                files.delete(file, false);
            } else if (!run.get().withoutValues().equals(run.get())) {
                write(file, run.get().withoutValues());
            }
        }
    }
}
