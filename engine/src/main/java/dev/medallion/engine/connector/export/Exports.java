package dev.medallion.engine.connector.export;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.table.Export;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.jdbc.JdbcExport;
import dev.medallion.engine.connector.kafka.KafkaExport;
import dev.medallion.engine.spark.RowDifference;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.JsonFile;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.cloud.BucketProbe;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Brings a table's exports up to its published version, exactly once: the files are written out of sight, then logged,
 * then moved into place. A crash before the entry is logged loses only hidden files; after it, the move is finished.
 */
public record Exports(Lake lake, RunParameters values, BucketProbe buckets, TableNode node, Consumer<String> warnings) {

    public void bringUpToDate() {
        for (int i = 0; i < node.spec().export().size(); i++) {
            Export export = node.spec().export().get(i);
            try {
                if (export.format() == Export.Format.JDBC) {
                    toDatabase(export);
                } else if (export.format() == Export.Format.KAFKA) {
                    new KafkaExport(lake, node, values.fill(export.options())).bringUpToDate(this::gained);
                } else {
                    toFiles(export);
                }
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

    /** Where a renamed table was first. A database knows its exports by that, and would else be sent all rows again. */
    public static JsonFile<String> firstFolder(Lake lake, TableName table) {
        return new JsonFile<>(lake.files(), lake.state(table, "first-folder.json"), String.class);
    }

    private void toDatabase(Export export) {
        StoredTable table = lake.open(lake.table(node.name()));
        new JdbcExport(
                        values.fill(export.options()),
                        table,
                        export.mode() == Export.Mode.APPEND,
                        firstFolder(lake, node.name())
                                .read()
                                .orElse(lake.table(node.name()).toString()))
                .bringUpToDate(exported -> gained(table, exported));
    }

    private void toFiles(Export export) throws IOException {
        String template = Objects.requireNonNull(export.path());
        Path path = values.path(template);
        if (lake.overlaps(path)) {
            throw TableFailure.definition(path + " overlaps the lake's tables; export to a folder of its own");
        }
        buckets.require(path, "export.path");
        var format = new ExportFormat(export, values.fill(export.options()));
        var destination = Destination.of(path, lake.hadoop());
        ExportLog log = ExportLog.open(lake, node.name(), template);
        Optional<ExportLog.Entry> last = log.last();
        if (last.isPresent()) {
            // A path with a parameter may have been another one then.
            Destination.of(new Path(last.get().path()), lake.hadoop()).publish(last.get());
        }

        StoredTable table = lake.open(lake.table(node.name()));
        String settings = Digest.of(
                List.of(values.fill(template), export.format(), export.mode(), export.partitionBy(), format.given())
                        .toString());
        boolean appends = export.mode() == Export.Mode.APPEND;
        boolean current = last.filter(entry -> table.since(entry.table()) instanceof ChangesSince.Unchanged)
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
                        .formatted(
                                table.tableVersion().version(),
                                table.tableVersion().id(),
                                format.extension(),
                                suffix(format))
                : "";
        ExportLog.Entry entry = ExportLog.Entry.after(last, table.tableVersion(), settings, path.toString(), name);
        if (appends && last.isEmpty()) {
            checkFirstAppend(destination, table);
        }
        Dataset<Row> rows =
                appends && last.isPresent() ? gained(table, last.get().table()) : table.rows();
        // Several files cannot be added in one step, so a partitioned export is copied and replaced as a whole.
        format.write(rows, destination.prepare(entry, appends && !oneFile), oneFile);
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

    private void checkFirstAppend(Destination destination, StoredTable table) throws IOException {
        List<String> present = destination.names();
        if (present.stream().anyMatch(name -> name.contains(table.tableVersion().id()))) {
            throw cannotTell("its log is gone");
        }
        if (present.stream().anyMatch(name -> name.startsWith("part-") || name.contains("="))) {
            warnings.accept(node.name() + ": " + destination.path()
                    + " already holds an export, and now gains all rows of this table");
        }
    }

    private Dataset<Row> gained(StoredTable table, TableVersion exported) {
        if (table.since(exported) instanceof ChangesSince.Appended appended) {
            return appended.added().rows();
        }
        StoredTable before = table.withRowsOf(exported)
                .orElseThrow(() -> cannotTell(
                        exported.id().equals(table.tableVersion().id())
                                ? "the version that was last exported is gone"
                                : "the table was dropped and recreated"));
        // An update can do no more than fill in a new column.
        RowDifference difference = node.spec().write().keys().isEmpty()
                ? RowDifference.onSharedColumns(before.rows(), table.rows())
                : RowDifference.onAllColumns(before.rows(), table.rows());
        difference.ambiguousColumn().ifPresent(column -> {
            throw cannotTell("the column " + column + " has another type");
        });
        return difference.added();
    }

    private static TableFailure cannotTell(String why) {
        return new TableFailure(
                Reason.REFRESH_REQUIRED,
                why
                        + ", so the rows to append cannot be told from those already exported; give the export a new path, dbtable or topic, which then gets the whole table");
    }
}
