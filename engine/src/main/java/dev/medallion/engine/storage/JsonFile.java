package dev.medallion.engine.storage;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.TableFailure;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A small record in a file of the lake. It is replaced whole or not at all. */
public record JsonFile<T>(FileSystem files, Path path, Class<T> type) {
    /** A rename cannot replace a file everywhere. So the next version is first renamed to this, and counts from then on. */
    private Path next() {
        return path.suffix(".next");
    }

    public Optional<T> read() {
        return read(next()).or(() -> read(path));
    }

    private Optional<T> read(Path file) {
        try (InputStream in = files.open(file)) {
            return Optional.of(ApiJson.MAPPER.readValue(in, type));
        } catch (FileNotFoundException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new TableFailure(Reason.INVALID_INPUT, "cannot read " + file + "; put it back from a copy", e);
        }
    }

    public void write(T value) throws IOException {
        settle();
        Path draft = path.suffix(".draft");
        try (OutputStream out = files.create(draft, true)) {
            out.write(ApiJson.write(value).getBytes(StandardCharsets.UTF_8));
        }
        move(draft, next());
        settle();
    }

    public void delete() throws IOException {
        settle();
        files.delete(path, false);
    }

    private void settle() throws IOException {
        if (files.exists(next())) {
            files.delete(path, false);
            move(next(), path);
        }
    }

    private void move(Path from, Path to) throws IOException {
        if (!files.rename(from, to)) {
            throw new IOException("cannot write " + to);
        }
    }
}
