package dev.medallion.engine.export;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.table.Export;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Lake;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.schema.Schemas;
import dev.medallion.engine.scope.Digest;
import dev.medallion.engine.scope.RunValues;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Brings a table's exports up to its published version, exactly once: the files are written out of sight, then logged,
 * then moved into place. A crash before the entry is logged loses only hidden files; after it, the move is finished.
 */
public record Exports(Lake lake, RunValues values, TableNode node, Consumer<String> notices) {
    public void bringUpToDate() {
        for (int i = 0; i < node.spec().export().size(); i++) {
            Export export = node.spec().export().get(i);
            try {
                bringUpToDate(export);
            }
            // Spark's exceptions are checked ones that its methods do not declare.
            catch (Exception e) {
                Failure failure = Failures.explain(e);
                throw new TableFailure(
                        failure.reason(),
                        "the table is published, but export[" + i + "] is not: " + failure.message(),
                        e);
            }
        }
    }

    private void bringUpToDate(Export export) throws IOException {
        Path path = values.path(export.path());
        if (lake.overlaps(path)) {
            throw TableFailure.definition(path + " overlaps the lake's tables; export to a folder of its own");
        }
        var format = new ExportFormat(export, values.fill(export.options()));
        var destination = Destination.of(path, lake.hadoop());
        Path logFolder = lake.state(node.name(), "exports/" + Digest.of(values.fill(export.path())));
        var log = new ExportLog(logFolder.getFileSystem(lake.hadoop()), logFolder);
        Optional<ExportLog.Entry> last = log.last();
        if (last.isPresent()) {
            destination.publish(last.get());
        }

        StoredTable table = lake.open(lake.table(node.name()));
        String settings = Digest.of(List.of(export.format(), export.mode(), export.partitionBy(), format.given())
                .toString());
        boolean appends = export.mode() == Export.Mode.APPEND;
        boolean current = last.filter(entry -> table.since(entry.table()) instanceof Growth.Unchanged)
                .isPresent();
        if (current && (appends || (last.get().settings().equals(settings) && destination.exists()))) {
            return;
        }
        if (!appends && destination.holdsOtherFiles()) {
            throw TableFailure.definition(
                    path
                            + " holds files that are no export, and overwriting would delete them; export to a folder of its own");
        }

        boolean oneFile = export.partitionBy().isEmpty() && (appends || namesFile(path, format));
        String name = oneFile && appends
                ? "part-%010d-%s.%s%s"
                        .formatted(table.mark().version(), table.mark().id(), format.extension(), suffix(format))
                : "";
        ExportLog.Entry entry = ExportLog.Entry.after(last, table.mark(), settings, name);
        Dataset<Row> rows =
                appends && last.isPresent() ? gained(table, last.get().table()) : table.rows();
        // Several files cannot be added in one step, so a partitioned export is copied and replaced as a whole.
        format.write(oneFile ? rows.coalesce(1) : rows, destination.prepare(entry, appends && !oneFile));
        if (oneFile) {
            destination.keepOneFile(entry);
        }
        log.add(entry);
        destination.publish(entry);
    }

    private static boolean namesFile(Path path, ExportFormat format) {
        return path.getName().toLowerCase(Locale.ROOT).matches(".+\\." + format.extension() + "l?(\\.gz|\\.bz2)?");
    }

    // Readers tell a compressed text file by its name.
    private static String suffix(ExportFormat format) {
        String codec = format.export().format() == Export.Format.PARQUET
                ? ""
                : format.given().getOrDefault("compression", "").toLowerCase(Locale.ROOT);
        return switch (codec) {
            case "", "none", "uncompressed" -> "";
            case "gzip" -> ".gz";
            case "bzip2" -> ".bz2";
            case "zstd" -> ".zst";
            default -> "." + codec;
        };
    }

    private Dataset<Row> gained(StoredTable table, Mark exported) {
        if (table.since(exported) instanceof Growth.Appended appended) {
            return appended.added().rows();
        }
        Dataset<Row> rows = table.rows();
        Optional<StoredTable> before =
                exported.id().equals(table.mark().id()) ? table.at(exported.version()) : Optional.empty();
        if (before.isEmpty()) {
            notices.accept(
                    node.name() + ": the version last exported is gone, so the whole table is appended to the export");
        }
        return before.map(old -> rows.exceptAll(Schemas.conform(old.rows(), rows.schema())))
                .orElse(rows);
    }
}
