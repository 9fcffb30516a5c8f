package dev.medallion.engine.connector.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.connector.Connector;
import dev.medallion.engine.connector.ReadRequest;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.storage.LakePaths;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;

/** Files on any Hadoop file system, each read once. */
public record FileConnector(Source source, FileType type) implements Connector {
    /** The folder of a table's file log. */
    public static Path fileLogFolder(LakePaths lake, TableName table) {
        return lake.state(table, "ledger");
    }

    @Override
    public SourceBatch read(ReadRequest request) {
        return FileSource.scan(scan(request));
    }

    @Override
    public Optional<String> goneInput(ReadRequest request) {
        List<String> gone = FileSource.goneFiles(scan(request));
        return gone.stream()
                .findFirst()
                .map(first -> gone.size() == 1
                        ? "1 ingested file that is gone, " + first
                        : "%,d ingested files that are gone, such as %s".formatted(gone.size(), first));
    }

    /** The files with such names that the next run would read, as they are now. It writes nothing. */
    public List<FileLogEntry> unreadFiles(ReadRequest request, Predicate<String> names) {
        return FileSource.unreadFiles(scan(request), names);
    }

    private FileScan scan(ReadRequest request) {
        return new FileScan(
                request.spark(),
                source,
                type,
                request.reachablePath(requireNonNull(source.path())).toString(),
                request.parameters().fill(source.options()),
                request.lake().root(),
                fileLogFolder(request.lake(), request.table()),
                request.offset().fileLog(),
                request.forgottenFiles(),
                request.parameters().lookUp("run_id").orElseThrow(),
                request.wantsSnapshot(),
                request.reload(),
                request.wantsSnapshot() && source.onChange() == Source.OnChange.REPLACE,
                request.warnings());
    }

    // Stored spec hashes have every option in them, as written: one that reads ${env:NAME} gives no secret away.
    @Override
    public boolean affectsRows(String option) {
        return true;
    }

    // An option with a dot configures the file system, and a listing without it might see other files.
    @Override
    public Optional<String> watchedPath() {
        return source.options().keySet().stream().anyMatch(name -> name.contains("."))
                ? Optional.empty()
                : Optional.ofNullable(source.path());
    }
}
